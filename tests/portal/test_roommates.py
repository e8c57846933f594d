import re

from students.models import Friendship
from tests.portal.student import Student, portal
from tests.support import store, stored, work


def friends(round):
    return stored(round, "friends").split()[1:]


def standings(student):
    return re.findall(r"<li><div>([^<]+)</div><span[^>]*>(\w+)<", student.home())


def test_a_request_is_asked_once_and_accepted(ada, emile, round, mailoutbox):
    ada.answer({"Roommate 1": " EMILE@example.edu "})
    ada.answer({"Roommate 1": "002"})
    work()
    assert [m.subject for m in mailoutbox if m.to == ["emile@example.edu"]] == [
        "Ada would like to share a room with you"
    ]
    assert standings(ada) == [("002", "Waiting")]
    assert "<strong>Ada</strong> would like to share" in emile.home()
    emile.client.post(portal("accept", Friendship.objects.get()))
    assert (standings(ada), standings(emile)) == ([("Émile", "Mutual")], [("Ada", "Mutual")])
    assert friends(round) == ["001,002,friend", "002,001,friend"]


def test_an_unknown_address_looks_like_a_known_one(ada):
    def pages(address):
        receipt = ada.answer({"Roommate 1": address, "Keep apart from 1": "x" + address})
        texts = receipt.text + ada.home() + ada.open_form().text
        return re.sub(r'value="\w{64}"|\d\d:\d\d', "", texts.replace(address, ""))

    assert pages("cy@example.edu") == pages("nobody@example.edu")


def test_naming_someone_twice_confirms_no_guess(ada, round):
    ada.answer({"Roommate 1": "003", "Roommate 2": "cy@example.edu"})
    assert standings(ada) == [("003", "Waiting"), ("cy@example.edu", "Waiting")]
    assert friends(round) == ["001,003,friend"]


def test_a_name_counts_once_that_student_joins_the_roster(ada, round):
    ada.answer({"Keep apart from 1": "flo@example.edu"})
    store(round, students="student_id,email\n006,flo@example.edu\n")
    assert friends(round) == ["001,006,avoid"]


def test_the_avoided_student_learns_nothing(ada, emile, mailoutbox):
    emile.answer({"Roommate 1": "001"})
    before = standings(emile)
    ada.answer({"Keep apart from 1": "002"})
    work()
    assert standings(emile) == before
    assert "Ada" not in emile.home()
    assert "Émile" not in ada.home()
    assert [m.subject[:7] for m in mailoutbox if m.to == ["emile@example.edu"]] == ["We have"]


def test_a_separation_by_the_office_is_neither_shown_nor_undone(round):
    store(round, friends="student_id,other_id,kind\n001,004,avoid\n")
    ada = Student(round, "001")
    assert 'value="004"' not in ada.open_form().text
    ada.answer({})
    assert friends(round) == ["001,004,avoid"]
