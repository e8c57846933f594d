from office.urls import administration, billing, changes, pictures, privacy, records, steps

app_name = "office"

urlpatterns = [
    *steps.urlpatterns,
    *pictures.urlpatterns,
    *records.urlpatterns,
    *changes.urlpatterns,
    *billing.urlpatterns,
    *privacy.urlpatterns,
    *administration.urlpatterns,
]
