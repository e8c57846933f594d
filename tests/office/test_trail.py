import re

import pytest
from allauth.mfa.models import Authenticator
from django.core.management import call_command

from accounts.models import Role, User
from accounts.staff import set_role
from tests.office.test_staff import admin  # noqa: F401
from tests.portal.student import Student, portal
from tests.support import SMALL, change, confirm, publish_now, solve, upload, url
from trail.models import Event, Unchangeable
from trail.recording import Topic, record


@pytest.fixture
def day(staff, officer, empty_round):
    """A day's work."""
    confirm(staff, upload(staff, empty_round, **SMALL))
    edit = change(solve(empty_round, officer), "pin", "002")
    publish_now(edit)
    staff.get(url("sheet", edit, "by-room"))
    staff.get(url("placement", own := edit.placements.get(identity__code="001")))
    staff.get(portal("result", own))
    Student(empty_round, "001").client.get(portal("result", own))
    staff.post(url("delete_round", empty_round))  # refused, as it is published


def test_what_staff_do_and_see_is_recorded_once(day, officer, empty_round):
    events = Event.objects.order_by("pk")
    assert [(e.topic, e.text, e.identity and e.identity.code) for e in events] == [
        ("upload", "Uploaded files", None),
        ("upload", "Confirmed an upload", None),
        ("run", "Started run 1, Fair shared rooms", None),
        ("edit", "Pin: run 1, edit 1", "002"),
        ("publication", "Published run 1, edit 1 as version 1", None),
        ("export", "Downloaded autumn-first-years-version-1-by-room.csv", None),
        ("view", "Looked at their result", "001"),
        ("view", "Looked at a page of theirs", "001"),
    ]
    assert {(e.actor, e.round) for e in events} == {(officer, empty_round)}


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({"q": "emile"}, 1),
        ({"q": "olive ada"}, 2),
        ({"q": "first-years", "topic": "upload"}, 2),
        ({"until": "2001-01-01"}, 0),
        ({"since": "never"}, 0),
    ],
)
def test_it_is_searched_by_words_people_kind_and_date(day, admin, query, found):  # noqa: F811
    assert admin.get(url("trail"), query).context["events"].paginator.count == found


def test_it_cannot_be_changed(day):
    event = Event.objects.first()
    for attempt in (event.save, event.delete, Event.objects.all().delete, Event.objects.update):
        with pytest.raises(Unchangeable):
            attempt()


def test_it_outlasts_a_deleted_round(staff, round):
    staff.get(url("applicant", round.applicants.first()))
    staff.post(url("delete_round", round))
    assert list(Event.objects.order_by("pk").values_list("text", "round_name", "identity")) == [
        ("Looked at their answers", "Autumn / First-years", None),
        ("Deleted the round", "Autumn / First-years", None),
    ]


def test_an_applicants_row_is_a_page_of_theirs(staff, round):
    applicant = round.applicants.get(identity__code="001")
    staff.get(url("edit_row", round, "rooms", round.rooms.first()))
    staff.get(url("edit_row", round, "students", applicant))
    page = url("remove_row", round, "students", applicant)
    asked = re.search(r'name="digest" value="(\w+)"', staff.get(page).text)
    assert staff.post(page, {"digest": asked[1] if asked else ""}).status_code == 302
    assert list(Event.objects.order_by("pk").values_list("text", "identity__code")) == [
        ("Looked at their row (students)", "001"),
        ("Looked at their row (students)", "001"),
        ("Removed a row (students)", "001"),
    ]


@pytest.mark.parametrize("words", ["ada", "001"])
def test_someone_who_left_the_roster_is_still_found(day, admin, empty_round, words):  # noqa: F811
    empty_round.applicants.filter(identity__code="001").delete()
    assert admin.get(url("trail"), {"q": words}).context["events"].paginator.count == 2


def test_deleting_a_round_leaves_the_name_of_a_former_colleague_who_applied(staff, round):
    email = round.applicants.get(identity__code="002").identity.email
    assistant = User.objects.create(email=email, role=Role.VIEWER)
    record(assistant, Topic.EXPORT, "Downloaded a file")
    set_role(assistant, None)
    staff.post(url("delete_round", round))
    assert str(Event.objects.get(topic=Topic.EXPORT).actor) == email


def test_removing_an_authenticator_app_is_recorded(officer):
    Authenticator.objects.create(user=officer, type="totp", data={})
    call_command("reset_authenticator", officer.email)
    assert list(Event.objects.values_list("topic", "colleague")) == [("staff", officer.pk)]
