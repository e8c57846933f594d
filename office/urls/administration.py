"""Staff, and the audit trail. Paths under admin/ are for administrators only."""

from django.urls import path

from office.views import staff, trail

urlpatterns = [
    path("admin/staff/", staff.staff, name="staff"),
    path("admin/staff/<int:pk>/", staff.member, name="member"),
    path("admin/trail/", trail.trail, name="trail"),
]
