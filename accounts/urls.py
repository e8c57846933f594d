"""Only allauth's passwordless pages are routed: nobody signs up or has a password."""

from allauth.account import views as allauth
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as recovery
from allauth.mfa.totp import views as totp
from django.urls import path
from django.views.generic import RedirectView, TemplateView

from accounts import views

_again = TemplateView.as_view(template_name="account/sign_in_again.html")

_FOR_STAFF = [
    ("", views.profile, "profile"),
    ("sign-in/again/", _again, "sign_in_again"),
    ("app/", RedirectView.as_view(pattern_name="profile"), "mfa_index"),
    ("app/add/", totp.activate_totp, "mfa_activate_totp"),
    ("app/remove/", totp.deactivate_totp, "mfa_deactivate_totp"),
    ("app/confirm/", mfa.reauthenticate, "mfa_reauthenticate"),
    ("app/recovery/", recovery.view_recovery_codes, "mfa_view_recovery_codes"),
    ("app/recovery/new/", recovery.generate_recovery_codes, "mfa_generate_recovery_codes"),
]

urlpatterns = [
    path("sign-in/", views.request_code, name="account_login"),
    path("sign-in/", views.request_code, name="account_request_login_code"),
    path("sign-in/code/", allauth.confirm_login_code, name="account_confirm_login_code"),
    path("sign-in/app/", mfa.authenticate, name="mfa_authenticate"),
    path("link/<str:token>/", views.sign_in_by_link, name="sign_in_link"),
    path("sign-out/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    *(path(route, views.staff_only(view), name=name) for route, view, name in _FOR_STAFF),
]
