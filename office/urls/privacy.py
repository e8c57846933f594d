"""One person's data, and finished terms."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
