"""Hand edits, and the months after publication."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
