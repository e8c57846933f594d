"""What is printed or kept on file: appeals, reports, seeds and audits."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
