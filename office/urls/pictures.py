"""Other views of a result."""

from django.urls import path

from office.views import pictures, versus

urlpatterns = [
    path("results/<int:pk>/buildings/", pictures.buildings, name="buildings"),
    path("results/<int:pk>/breakdown/", pictures.breakdown, name="breakdown"),
    path("results/<int:pk>/versus/", versus.versus, name="versus"),
    path("placements/<int:pk>/envy/", pictures.envy_graph, name="envy_graph"),
]
