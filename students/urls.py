from django.urls import path

from students import sign_in, single_sign_on

urlpatterns = [
    path("link/<str:token>/", sign_in.sign_in_by_link, name="applicant_link"),
    path("account/oidc/", single_sign_on.start, name="single_sign_on"),
    path("account/oidc/<slug:provider_id>/", single_sign_on.finish, name="openid_connect_callback"),
]
