from django.urls import path

from office.views import (
    answers,
    comparing,
    downloads,
    letters,
    publishing,
    review,
    rounds,
    rows,
    runs,
    tables,
    uploads,
)

app_name = "office"

urlpatterns = [
    path("", rounds.home, name="home"),
    path("terms/new/", rounds.edit_term, name="new_term"),
    path("terms/<int:pk>/", rounds.edit_term, name="edit_term"),
    path("terms/<int:pk>/delete/", rounds.delete_term, name="delete_term"),
    path("terms/<int:pk>/rounds/new/", rounds.new_round, name="new_round"),
    path("rounds/<int:pk>/", rounds.next_step, name="round"),
    path("rounds/<int:pk>/settings/", rounds.edit_round, name="edit_round"),
    path("rounds/<int:pk>/delete/", rounds.delete_round, name="delete_round"),
    # Steps 1 and 2
    path("rounds/<int:pk>/data/", tables.data_step, name="data"),
    path("rounds/<int:pk>/preferences/", tables.preferences_step, name="preferences"),
    path("rounds/<int:pk>/warnings/", tables.warnings, name="warnings"),
    path("rounds/<int:pk>/tables/<slug:name>/", tables.browse, name="table"),
    path("rounds/<int:pk>/tables/<slug:name>/new/", rows.edit, name="new_row"),
    path("rounds/<int:pk>/tables/<slug:name>/<int:row>/", rows.edit, name="edit_row"),
    path("rounds/<int:pk>/tables/<slug:name>/<int:row>/remove/", rows.remove, name="remove_row"),
    path("rounds/<int:pk>/tables/<slug:name>.<slug:format>", downloads.table, name="table_file"),
    path("rounds/<int:pk>/templates/<slug:name>.<slug:format>", downloads.blank, name="template"),
    path("rounds/<int:pk>/upload/", uploads.upload, name="upload"),
    path("uploads/<int:pk>/", uploads.preview, name="upload_preview"),
    path("uploads/<int:pk>/confirm/", uploads.confirm, name="confirm_upload"),
    path("uploads/<int:pk>/discard/", uploads.discard, name="discard_upload"),
    path("rounds/<int:pk>/form/", answers.settings, name="form_settings"),
    path("rounds/<int:pk>/form/switch/", answers.switch, name="switch_form"),
    path("rounds/<int:pk>/answers/", answers.overview, name="answers"),
    path("applicants/<int:pk>/", answers.applicant, name="applicant"),
    path("rounds/<int:pk>/mail/<slug:topic>/", letters.mailing, name="mailing"),
    path("rounds/<int:pk>/links/", letters.links, name="links"),
    # Step 3
    path("rounds/<int:pk>/run/", runs.run_step, name="runs"),
    path("runs/<int:pk>/", runs.progress, name="run"),
    path("runs/<int:pk>/cancel/", runs.cancel, name="cancel_run"),
    # Step 4
    path("rounds/<int:pk>/review/", review.latest, name="latest_review"),
    path("results/<int:pk>/", review.summary, name="review"),
    path("results/<int:pk>/people/", review.people, name="people"),
    path("results/<int:pk>/people/<slug:figure>/", review.people, name="figure"),
    path("results/<int:pk>/compare/", comparing.compare, name="compare"),
    path("results/<int:pk>/checks/", review.checks, name="checks"),
    path("results/<int:pk>/input/", review.inputs, name="inputs"),
    path("placements/<int:pk>/", review.case, name="placement"),
    path("results/<int:pk>/export.xlsx", downloads.workbook, name="workbook"),
    path("results/<int:pk>/export/<slug:name>.csv", downloads.sheet, name="sheet"),
    path("results/<int:pk>/run.zip", downloads.run, name="run_file"),
    # Step 5
    path("rounds/<int:pk>/publish/", publishing.publish_step, name="publications"),
    path("rounds/<int:pk>/withdraw/", publishing.withdraw, name="withdraw"),
    path("results/<int:pk>/today/", publishing.today, name="today"),
    path("results/<int:pk>/publish/", publishing.publish, name="publish"),
]
