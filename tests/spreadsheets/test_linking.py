import pytest

from fairhall.engine.spreadsheets.faults import BadInput
from fairhall.engine.spreadsheets.linking import link, read_input
from fairhall.engine.spreadsheets.table import Table
from tests.spreadsheets.samples import BOOKS, SPECS, WISHES, places, rows

WISH_FOR_ONE = ("wishes.csv", b"reader,wish,rank\na,1,1\n")


def linked(*wishes, books=("007", "012", "12", "0099", "099")):
    return link(
        {
            "books": Table.from_rows(BOOKS, ["book_id", "shelf"], [(b, "North") for b in books]),
            "wishes": Table.from_rows(WISHES, ["reader", "wish", "rank"], wishes),
        }
    )


def faults_of(*files):
    with pytest.raises(BadInput) as caught:
        read_input(files, SPECS)
    return caught.value.faults


def test_exact_names_win_and_lost_zeros_are_restored_with_one_notice():
    reading = linked(("a", "12", 1), ("a", "North", 2), ("a", "7", 3), ("b", "7.0", 1))
    assert [wish for _, wish, _ in rows(reading, "wishes")] == ["12", "North", "007", "007"]
    assert places(reading.notices) == [("wishes", None, "wish")]


@pytest.mark.parametrize(
    ("wish", "says"),
    [
        ("Nroth", 'Did you mean "North"?'),
        ("Nor-th", 'Did you mean "North"?'),
        ("99", 'could be "0099" or "099"'),
        ("Attic", "add it to books"),
    ],
)
def test_an_unknown_name_is_a_fault(wish, says):
    [fault] = linked(("a", wish, 1)).faults
    assert says in str(fault)


def test_keys_that_become_equal_are_checked_again():
    assert rows(linked(("a", "7", 1), ("a", "007", 1)), "wishes") == [("a", "007", 1)]
    assert "differ in rank" in linked(("a", "7", 1), ("a", "007", 2)).faults[0].problem


def test_an_absent_table_is_one_fault():
    wishes = Table.from_rows(WISHES, ["reader", "wish"], [("a", "1"), ("b", "2")])
    assert places(link({"wishes": wishes}).faults) == [("wishes", None, "wish")]
    assert places(faults_of(WISH_FOR_ONE)) == [("books", None, "")]
    assert places(faults_of(("books.csv", b""), WISH_FOR_ONE)) == [("books", None, "")]


def test_cells_and_links_are_faulted_in_one_pass_without_a_cascade():
    books = ("books.csv", b"book_id,copies\n1,many\n")
    wishes = ("wishes.csv", b"reader,wish,rank\na,1,1\na,2,2\n")
    assert places(faults_of(books, wishes)) == [("books", 2, "copies"), ("wishes", 3, "wish")]


def test_an_optional_table_may_be_absent():
    assert list(read_input([("books.csv", b"book_id,copies\n1,1\n")], SPECS).tables) == ["books"]
