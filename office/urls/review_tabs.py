"""Other views of a result."""

from django.urls import path

from office.views import review_tabs, versus

urlpatterns = [
    path("results/<int:pk>/buildings/", review_tabs.buildings, name="buildings"),
    path("results/<int:pk>/breakdown/", review_tabs.breakdown, name="breakdown"),
    path("results/<int:pk>/versus/", versus.versus, name="versus"),
    path("placements/<int:pk>/envy/", review_tabs.envy_graph, name="envy_graph"),
]
