from django.urls import include, path

from operations.health import health

urlpatterns = [
    path("", include("office.urls")),
    path("", include("students.urls")),
    path("my/", include("portal.urls")),
    path("account/", include("accounts.urls")),
    path("healthz", health, name="health"),
]
