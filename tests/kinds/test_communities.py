import pytest

from kinds.registry import PAGES
from rounds.models import Round
from students.models import Questionnaire
from tests.portal.student import Student, portal, words
from tests.support import SMALL, places, publish_now, solve, store, stored, upload, url, work

COMMUNITIES = "community,quota,email\nArts,2,arts@example.edu\nGreen,2,green@example.edu\nShut,0,\n"


@pytest.fixture
def colleges(empty_round):
    round = Round.objects.create(term=empty_round.term, name="Colleges", kind="communities", seed=1)
    store(round, communities=COMMUNITIES, students=SMALL["students"])
    Questionnaire.objects.create(round=round, is_open=True, deadline="2099-01-01T00:00Z")
    return round


def test_a_contact_scores_and_sees_no_other_communitys_page(colleges):
    arts, green = Student(colleges, "Arts"), Student(colleges, "Green")
    arts.answer({"Ada (001)": "4.25", "Cy (003)": "-1"})
    assert stored(colleges, "scores").split()[1:] == ["Arts,001,4.25", "Arts,003,-1"]
    assert stored(colleges, "preferences").split()[1:] == []
    assert "4.25" not in words(green.open_form())
    for client in (green.client, Student(colleges, "001").client):
        assert client.get(portal("answers", arts.applicant)).status_code == 404


def test_students_rank_the_open_communities_whatever_contacts_have_scored(colleges):
    Student(colleges, "Arts").answer({"Ada (001)": "4"})
    ((question, form),) = Student(colleges, "001").open_form().context["sections"]
    assert (question.scale, [field.label for field in form]) == ("rank", ["Arts", "Green"])


def test_contacts_may_score_only_those_who_listed_them(colleges):
    Questionnaire.objects.update(settings={"scored": "listed"})
    Student(colleges, "002").answer({"Arts": "1"})
    ((_, form),) = Student(colleges, "Arts").open_form().context["sections"]
    assert [field.label for field in form] == ["Émile (002)"]


def test_an_unknown_community_and_a_bad_score_are_located(staff, colleges):
    refused = upload(
        staff, colleges, scores="community,student_id,score\nArt,001,1\nArts,001,high\n"
    )
    assert [(f["row"], f["column"]) for f in refused.preview["faults"]] == [
        (2, "community"),
        (3, "score"),
    ]


def test_short_quotas_are_a_warning_and_then_a_waitlist(staff, officer, colleges):
    assert any(
        "waitlist" in str(w) for w in staff.get(url("runs", colleges)).context["preflight"].warnings
    )
    assert list(places(solve(colleges, officer)).values()).count("") == 1


def test_a_student_sees_no_score_and_a_contact_only_their_intake(
    staff, officer, colleges, mailoutbox
):
    store(
        colleges,
        scores="community,student_id,score\nArts,001,87.65\nArts,002,87.65\nGreen,003,5\nGreen,004,5\n",
    )
    arts = Student(colleges, "Arts")
    revision = solve(colleges, officer)
    assert arts.client.get(portal("intake", arts.applicant)).status_code == 404
    staff.post(url("publish", revision), {"after": 0, "announce": "yes"})
    work()
    assert [
        str(s) for s in arts.client.get(portal("intake", arts.applicant)).context["students"]
    ] == ["Ada", "Émile"]
    assert any(
        "2 students join Arts" in mail.body
        for mail in mailoutbox
        if mail.to == ["arts@example.edu"]
    )
    ada, own = Student(colleges, "001"), revision.placements.get(identity__code="001")
    assert "87.65" not in ada.client.get(portal("result", own)).text
    for applicant in (arts.applicant, ada.applicant):
        assert ada.client.get(portal("intake", applicant)).status_code == 404


def test_a_place_in_a_community_takes_no_bed(officer, colleges, round):
    publish_now(solve(colleges, officer))
    assert len(places(solve(round, officer))) == 5


def test_an_uploaded_score_with_three_decimals_survives_the_form(colleges):
    store(colleges, scores="community,student_id,score\nArts,001,3.125\n")
    Student(colleges, "Arts").answer({"Cy (003)": "2"})
    assert stored(colleges, "scores").split()[1:] == ["Arts,001,3.125", "Arts,003,2"]


def test_with_bands_a_reason_speaks_of_bands(officer, colleges):
    wishes = "".join(f"00{n},Arts,1\n" for n in range(1, 6))
    store(colleges, preferences=f"student_id,choice,rank\n{wishes}")
    placement = solve(colleges, officer, step="10").placements.filter(place="Green").first()
    assert "in your band of scores" in PAGES[colleges.kind].reasons(placement)[1]
