from office.urls import billing, changes, pictures, records, steps

app_name = "office"

urlpatterns = [
    *steps.urlpatterns,
    *pictures.urlpatterns,
    *records.urlpatterns,
    *changes.urlpatterns,
    *billing.urlpatterns,
]
