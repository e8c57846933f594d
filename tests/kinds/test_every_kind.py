"""What must hold for each kind of round, on its own sample."""

import re
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import escape
from openpyxl import load_workbook

from fairhall.engine.mechanisms.registry import KINDS, MECHANISMS
from intake.models import Upload
from kinds.registry import PAGES
from rounds.models import Round, Term
from students.models import Questionnaire
from tests.portal.student import Student, portal
from tests.support import publish_now, solve, store_tables, url, work


def new_round(kind):
    term = Term.objects.create(name="Autumn")
    return Round.objects.create(term=term, name="All", kind=kind, seed=1, currency="£")


def test_both_registries_have_the_same_kinds():
    assert list(PAGES) == list(KINDS)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_the_templates_upload_as_they_are(staff, kind, format):
    round = new_round(kind)
    names = [spec.name for spec in round.kind_spec.tables]
    downloads = {name: staff.get(url("template", round, name, format)) for name in names}
    files = [SimpleUploadedFile(f"{n}.{format}", file.content) for n, file in downloads.items()]
    staff.post(url("upload", round), {"files": files})
    work()
    assert [table["name"] for table in Upload.objects.get().preview["tables"]] == names


@pytest.mark.parametrize("mechanism", [key for key in MECHANISMS if key != "captwo"])
def test_a_sample_goes_through_every_page(staff, officer, mechanism):
    round = new_round(MECHANISMS[mechanism][0].key)
    pages = PAGES[round.kind]
    store_tables(round, pages.samples(60, first_id=1)[0].tables)
    Questionnaire.objects.create(round=round, is_open=True, deadline="2099-01-01T00:00Z")
    code = round.applicants.filter(identity__roster=round.kind_spec.applicants).last().identity.code
    applicant = Student(round, code)
    applicant.answer({})
    revision = solve(round, officer, mechanism)
    assert revision.report["properties"].keys() <= pages.properties.keys()
    assert {*revision.report["metrics"], pages.envy} <= pages.figures.keys()

    publish_now(revision)
    steps = ("data", "preferences", "warnings", "form_settings", "answers", "runs", "publications")
    tabs = ("review", "people", "compare", "checks", "inputs", "report")
    addresses = [url(name, round) for name in steps] + [url(name, revision) for name in tabs]
    addresses += [url("table", round, spec.name) for spec in round.kind_spec.tables]
    addresses += [url("new_row", round, spec.name) for spec in round.kind_spec.tables]
    addresses += [url("tool", round, tool.slug) for tool in pages.tools(round)]
    addresses += [url("placement", placement) for placement in revision.placements.all()[:4]]
    shown = [staff.get(address) for address in addresses]
    assert [page.status_code for page in shown] == [200] * len(shown)
    assert not any('<th scope="row"></th>' in page.text for page in shown)
    labels = [str(figure.label) for figure in pages.measured(revision.report["metrics"]).values()]
    assert len(labels) == len(set(labels))
    review, report = (shown[addresses.index(url(name, revision))] for name in ("review", "report"))
    for _term, meaning in pages.glossary:
        assert escape(str(meaning)) in review.text and escape(str(meaning)) in report.text
    links = {
        a for page in shown for a in re.findall(r'href="(/results/\d+/people/[^"?]+)"', page.text)
    }
    assert {staff.get(link).status_code for link in links} == {200}

    book = load_workbook(BytesIO(staff.get(url("workbook", revision)).content))
    assert book.sheetnames == [str(title) for title in pages.sheets(revision).values()]
    placement = revision.placements.get(identity__code=code)
    assert applicant.client.get(portal("result", placement)).context["reasons"]
