import csv
import re
from io import BytesIO, StringIO

from openpyxl import load_workbook

from kinds.registry import PAGES
from mechanisms.registry import KINDS
from mechanisms.shared_rooms.sample import campus
from tests.support import solve, store, store_tables, url


def test_both_registries_have_the_same_kinds():
    assert list(PAGES) == list(KINDS)


def test_every_figure_opens_as_many_students_as_it_says(staff, officer, empty_round):
    store_tables(empty_round, campus(80, seed=5, beds_per_student=0.9))
    revision = solve(empty_round, officer, "lottery")
    pages = "".join(staff.get(url(name, revision)).text for name in ("review", "checks"))
    links = set(re.findall(r'class="figure" href="([^"]+/people/[^"]+)"[^>]*>(\d+)<', pages))
    assert len(links) > 10
    for address, number in links:
        if not address.endswith("/placed/"):  # total satisfaction opens it too
            assert staff.get(address).context["table"].paginator.count == int(number), address


def test_every_check_has_words_for_staff(officer, round):
    report, pages = solve(round, officer).report, PAGES[round.kind]
    assert report["properties"].keys() == pages.properties.keys()
    assert report["metrics"].keys() <= pages.figures.keys()


def test_staff_see_who_envies_whom_and_why(staff, officer, round):
    store(round, students="student_id,name\n001,<b>Ada</b>\n002,<b>Ada</b>\n")
    page = staff.get(url("figure", solve(round, officer), "envious")).text
    assert (
        len(re.findall(r"Envies <a [^>]+>&lt;b&gt;Ada&lt;/b&gt;</a> in Elm 1: 1st choice\.", page))
        == 2
    )


def test_reasons(officer, round):
    placements = solve(round, officer).placements.order_by("pk")
    ada, _, cy, _, ed = (" ".join(PAGES[round.kind].reasons(p)) for p in placements)
    assert ada == "This room is your 1st choice. You share it with the student whom you named."
    assert (
        cy
        == "This room is your 2nd choice. No bed open to you is better on both room and roommates."
    )
    assert "You are 1st on the waitlist" in ed


def test_the_workbook_has_everyone_by_student_and_by_room(staff, officer, round):
    store(round, students="student_id,name\n003,=1+1\n")
    book = load_workbook(BytesIO(staff.get(url("workbook", solve(round, officer))).content))
    assert list(book["By room"].values)[1:] == [
        ("Elm 1", "Elm", 4200.5, 2, 0, "001", "Ada", "002", "Émile"),
        ("Oak 1", "Oak", 3900, 2, 0, "003", "=1+1", "004", "Di"),
    ]
    assert book["By room"]["G3"].data_type == "s"
    assert [row[0] for row in book["By student"].values][1:] == ["001", "002", "003", "004", "005"]


def test_the_csv_by_student_has_rooms_roommates_and_the_waitlist(staff, officer, round):
    content = staff.get(url("sheet", solve(round, officer), "by-student")).content
    rows = csv.DictReader(StringIO(content.decode("utf-8-sig")))
    assert [(r["room"], r["roommates"], r["choice"], r["waitlist"]) for r in rows] == [
        ("Elm 1", "Émile", "1", ""),
        ("Elm 1", "Ada", "1", ""),
        ("Oak 1", "Di", "2", ""),
        ("Oak 1", "Cy", "2", ""),
        ("", "", "", "1"),
    ]
