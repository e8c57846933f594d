"""The next term, and the residents who stay for it."""

from django.urls import path

from office.views import next_term, renewals

urlpatterns = [
    path("terms/<int:pk>/next/", next_term.next_term, name="next_term"),
    path("rounds/<int:pk>/renew/", renewals.renew, name="renew"),
]
