"""Beds, rents and dates for another system."""

from django.urls import path

from office.views import billing

LAYOUTS = "rounds/<int:pk>/billing/layouts/"

urlpatterns = [
    path("rounds/<int:pk>/billing/", billing.billing, name="billing"),
    path(LAYOUTS + "new/", billing.edit_layout, name="new_layout"),
    path(LAYOUTS + "<int:layout>/", billing.edit_layout, name="edit_layout"),
    path(LAYOUTS + "<int:layout>/delete/", billing.delete_layout, name="delete_layout"),
]
