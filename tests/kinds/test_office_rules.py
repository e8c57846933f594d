from urllib.parse import urlencode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from allocations.inputs import current_input
from intake.models import UploadedFile
from kinds.handovers import available_to
from kinds.registry import PAGES
from rounds.models import Round
from students.models import Questionnaire
from tests.portal.student import Student
from tests.support import SMALL, confirm, places, publish_now, solve, store, stored, upload, url

ROOMS = "room,building,capacity,rent\n" + "".join(
    f"{hall} {number},{hall},2,{rent}\n"
    for hall, rent in (("Elm", 500), ("Oak", 400))
    for number in (101, 102, 201, 202)
)


@pytest.fixture
def round(empty_round):
    store(empty_round, rooms=ROOMS, students=SMALL["students"], preferences=SMALL["preferences"])
    return empty_round


@pytest.fixture
def bulk(staff, round):
    def apply(tool, filters, action, **fields):
        address = f"{url('tool', round, tool)}?{urlencode(filters)}"
        data = {f"{action}-{name}": value for name, value in fields.items()}
        selection = staff.get(address).context["selection"]
        return staff.post(address, {"action": action, "selection": selection, **data}, follow=True)

    return apply


def cells(round, table, column):
    rows = current_input(round).tables[table]
    return {key: cell for key, cell in rows.rows(rows.spec.key[0], column) if cell}


def open_form(round, **settings):
    Questionnaire.objects.create(
        round=round, is_open=True, deadline="2099-01-01T00:00Z", settings=settings
    )


def test_a_floor_is_reserved_and_released(bulk, round):
    floor = {"building": "Elm", "floor": "2"}
    bulk("room-rules", floor, "reserves", tag="Honours", change="add")
    assert cells(round, "rooms", "requires") == {"Elm 201": "honours", "Elm 202": "honours"}
    bulk("room-rules", {"only": "elm 201"}, "reserves", tag="honours", change="remove")
    assert cells(round, "rooms", "requires") == {"Elm 202": "honours"}


def test_a_held_bed_needs_a_reason(bulk, round):
    assert "Say why" in bulk("room-rules", {"only": "Oak 101"}, "holds", beds=1).text
    bulk("room-rules", {"only": "Oak 101"}, "holds", beds=1, reason="Resident adviser")
    assert cells(round, "rooms", "held_beds") == {"Oak 101": 1}
    assert cells(round, "rooms", "held_for") == {"Oak 101": "Resident adviser"}


def test_a_selection_that_changed_meanwhile_is_not_acted_on(staff, round):
    address = url("tool", round, "room-rules") + "?building=Oak"
    selection = staff.get(address).context["selection"]
    store(round, rooms="room,building,capacity\nOak 301,Oak,1\n")
    page = staff.post(address, {"action": "suite", "selection": selection, "suite-suite": "A"})
    assert "The selection has changed" in page.text
    assert cells(round, "rooms", "suite") == {}


def test_beds_kept_back_stay_empty_and_go_to_a_later_round(bulk, round, officer):
    assert "only 8 beds" in bulk("room-rules", {"building": "Elm"}, "keep", beds=9).text
    assert "4 beds in 2 rooms" in bulk("room-rules", {"building": "Elm"}, "keep", beds=3).text
    kept = cells(round, "rooms", "held_beds")
    assert kept == {"Elm 101": 2, "Elm 201": 2}
    assert not kept.keys() & set(places(publish_now(solve(round, officer)).revision).values())
    later = Round.objects.create(term=round.term, name="Later", kind=round.kind)
    rooms = next(iter(available_to(later).values())).rows_for(later)
    assert list(rooms.rows("room", "held_beds")) == [("Elm 101", None), ("Elm 201", None)]


def test_age_bands_are_stored_and_dates_of_birth_are_not(bulk, round):
    def derive(text):
        file = SimpleUploadedFile("roster.csv", f"Student ID,Date of birth\n{text}".encode())
        return bulk(
            "student-rules", {}, "ages", file=file, order="day", limits="18, 21", day="2027-09-01"
        )

    assert "row 2, column date_of_birth" in derive("001,12/31/2009\n").text
    assert "row 2" not in derive("001,\n").text
    page = derive("1,02/09/2009\n002,01/09/2009\n003,1990-01-01\n999,01/01/2000\n")
    assert "no date for 2" in page.text
    assert cells(round, "students", "same_age") == {
        "001": "under 18",
        "002": "18 to 20",
        "003": "21 and over",
    }
    assert "2009" not in stored(round, "students")
    assert not UploadedFile.objects.exists()


def test_the_withdrawn_are_left_out_and_keep_their_answers(bulk, round, officer):
    open_form(round)
    bulk("student-rules", {"only": "002"}, "status", status="withdrawn")
    assert "002" not in places(solve(round, officer))
    assert stored(round, "preferences") == SMALL["preferences"]
    assert "Fill in" not in Student(round, "002").home()


@pytest.mark.parametrize(
    ("silence", "placed"),
    [
        ("ignored", {"006": True, "005": False}),
        ("last", {"006": False, "005": True}),
        ("left-out", {"005": True}),
    ],
)
def test_staff_choose_what_becomes_of_those_who_never_answered(
    staff, round, officer, silence, placed
):
    store(
        round,
        replace=True,
        rooms="room,building,capacity\nOak 1,Oak,1\n",
        students="student_id,priority\n005,\n006,1\n",
    )
    staff.post(url("edit_round", round), {"name": round.name, "silence": silence})
    round.refresh_from_db()
    assert {code: bool(room) for code, room in places(solve(round, officer)).items()} == placed


@pytest.mark.sqlite
def test_the_form_offers_only_what_the_student_may_have(round):
    rooms = (
        "room,capacity,requires,held_beds,tags\nElm 101,2,honours,,\nElm 102,2,,2,quiet\n"
        "Elm 201,2,,,quiet\nOak 101,2,honours,,quiet\n"
    )
    store(
        round,
        rooms=rooms,
        students="student_id,requires\n005,quiet\n",
        preferences="student_id,choice,rank\n005,Elm 201,1\n",
    )
    open_form(round, level="room__name")
    (_, form), *_ = Student(round, "005").open_form().context["sections"]
    assert [field.label for field in form] == ["Elm 201"]


def test_a_student_sets_conditions_only_where_the_round_allows(round):
    open_form(round)
    ada = Student(round, "001")
    assert "Your conditions" not in ada.open_form().text
    Questionnaire.objects.update(settings={"only_listed": True, "max_rent": True})
    only, ceiling = "Give me a room on my list, or none", "The highest rent that I can pay"
    assert ada.fill({"Elm": "", only: "on"}).context["faults"][0].label == only
    ada.answer({"Oak": "2", only: "on", ceiling: "£450"})
    assert (
        cells(round, "students", "only_listed"),
        str(cells(round, "students", "max_rent")["001"]),
    ) == ({"001": True}, "450.00")


def test_a_student_who_is_shut_out_is_named_before_and_told_after(staff, round, officer):
    store(round, students="student_id,max_rent\n004,100\n")
    assert "004" in str(staff.get(url("runs", round)).context["preflight"].warnings)
    revision = solve(round, officer)
    told = PAGES[round.kind].reasons(revision.placements.get(identity__code="004"))
    assert told[0] == "No room in this round could take you, because of your highest rent."
    assert "1 kept out: above their highest rent." in staff.get(url("review", revision)).text


def test_a_later_round_gets_the_free_room_of_a_suite_that_has_residents(round, officer):
    store(round, replace=True, rooms="room,building,capacity,suite\nA1,Elm,5,A\nA2,Elm,1,A\n")
    store(round, students="student_id,fixed_room\n" + "".join(f"00{n},A1\n" for n in range(1, 6)))
    publish_now(solve(round, officer))
    later = Round.objects.create(term=round.term, name="Later", kind=round.kind)
    assert [offer.handover.keys for offer in available_to(later).values()] == [["A2"]]
    store(later, rooms="room,capacity\nA2,1\nB1,1\n", students="student_id\n9\n")
    assert sorted(current_input(later).tables["rooms"]["room"]) == ["A1", "A2", "B1"]


def test_a_family_round_leaves_out_a_room_with_a_held_bed(bulk, round):
    bulk("room-rules", {"only": "Oak 101"}, "holds", beds=1, reason="Repairs")
    flats = Round.objects.create(term=round.term, name="Flats", kind="family-housing")
    store(flats, rooms="room,capacity\nOak 101,2\nOak 102,2\n", families="family_id\nA\n")
    assert list(current_input(flats).tables["rooms"]["room"]) == ["Oak 102"]


def test_half_a_suite_is_never_kept_back(bulk, round):
    bulk("room-rules", {"building": "Elm", "floor": "1"}, "suite", suite="A")
    assert "only 0 beds" in bulk("room-rules", {"only": "Elm 101"}, "keep", beds=1).text


def test_a_filter_that_is_gone_selects_nothing(staff, round):
    assert (
        staff.get(url("tool", round, "student-rules"), {"column-year": "2"}).context["selected"]
        == 0
    )


def test_a_student_cannot_undo_the_offices_rule_and_can_always_undo_their_own(round):
    store(round, students="student_id,max_rent\n001,450\n")
    open_form(round, max_rent=True)
    ceiling, ada, emile = (
        "The highest rent that I can pay",
        Student(round, "001"),
        Student(round, "002"),
    )
    assert ceiling not in ada.open_form().text
    emile.answer({ceiling: "100"})
    Questionnaire.objects.update(settings={})
    emile.answer({ceiling: ""})
    assert list(cells(round, "students", "max_rent")) == ["001"]


def test_students_who_may_not_share_form_no_group(round):
    store(round, students="student_id,same_age\n001,under 18\n")
    open_form(round, group_size=2)
    for code, other in (("001", "002"), ("002", "001")):
        Student(round, code).answer({"Group member 1": other})
    assert cells(round, "students", "group_id") == {}


def test_an_upload_never_keeps_dates_of_birth(staff, round):
    pending = upload(staff, round, students="student_id,Date of birth\n001,2009-01-01\n")
    assert [column["offered"] for column in pending.preview["further_columns"]] == [False]
    confirm(staff, pending, keep=["students.Date of birth"])
    assert "2009" not in stored(round, "students")


def test_a_count_of_groups_opens_a_list_that_says_it_is_of_members(staff, officer, round):
    store(round, students="student_id,group_id\n001,A\n002,A\n")
    page = staff.get(url("figure", solve(round, officer), "groups-whole"))
    assert "<h1>Members of groups placed whole</h1>" in page.text
    assert "Groups placed whole: 1." in page.text
    assert page.context["table"].paginator.count == 2
