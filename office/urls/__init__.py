from office.urls import (
    administration,
    billing,
    changes,
    next_term,
    pictures,
    privacy,
    records,
    steps,
)

app_name = "office"

urlpatterns = [
    *steps.urlpatterns,
    *pictures.urlpatterns,
    *records.urlpatterns,
    *changes.urlpatterns,
    *billing.urlpatterns,
    *next_term.urlpatterns,
    *privacy.urlpatterns,
    *administration.urlpatterns,
]
