"""One person's data, and finished terms."""

from django.urls import path

from office.views import privacy

urlpatterns = [
    path("admin/privacy/", privacy.landing, name="privacy"),
    path("admin/people/<int:pk>/", privacy.person, name="person"),
    path("admin/people/<int:pk>/export/", privacy.export, name="export_person"),
    path("admin/people/<int:pk>/erase/", privacy.erase, name="erase_person"),
    path("admin/terms/<int:pk>/", privacy.anonymise, name="anonymise_term"),
]
