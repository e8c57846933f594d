"""Billing, and the next term."""

from django.urls import path

from office.views import billing, next_term

LAYOUTS = "rounds/<int:pk>/billing/layouts/"

urlpatterns = [
    path("rounds/<int:pk>/billing/", billing.billing, name="billing"),
    path(LAYOUTS + "new/", billing.edit_layout, name="new_layout"),
    path(LAYOUTS + "<int:layout>/", billing.edit_layout, name="edit_layout"),
    path(LAYOUTS + "<int:layout>/delete/", billing.delete_layout, name="delete_layout"),
    path("terms/<int:pk>/next/", next_term.next_term, name="next_term"),
    path("rounds/<int:pk>/renew/", next_term.renew, name="renew"),
]
