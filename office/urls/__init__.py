from office.urls import (
    administration,
    billing,
    changes,
    next_term,
    privacy,
    records,
    review_tabs,
    steps,
)

app_name = "office"

urlpatterns = [
    *steps.urlpatterns,
    *review_tabs.urlpatterns,
    *records.urlpatterns,
    *changes.urlpatterns,
    *billing.urlpatterns,
    *next_term.urlpatterns,
    *privacy.urlpatterns,
    *administration.urlpatterns,
]
