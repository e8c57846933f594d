"""Billing, and the next term."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
