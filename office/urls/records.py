"""What is printed or kept on file: appeals, reports, seeds and audits."""

from django.urls import path

from office.views import audits, records

urlpatterns = [
    path("search/", records.search, name="search"),
    path("applicants/<int:pk>/appeal/", records.appeal, name="appeal"),
    path(
        "applicants/<int:pk>/appeal/shareable/",
        records.appeal,
        {"for_family": True},
        name="family_appeal",
    ),
    path("results/<int:pk>/report/", records.report, name="report"),
    path("rounds/<int:pk>/seed/", records.redraw, name="redraw"),
    path("audit/", audits.new, name="new_audit"),
    path("rounds/<int:pk>/audit/", audits.assignment, name="audit"),
    path("rounds/<int:pk>/audit/template.<slug:format>", audits.template, name="audit_template"),
]
