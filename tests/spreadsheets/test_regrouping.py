import pytest

from fairhall.engine.spreadsheets.reading import read_files
from tests.spreadsheets.club import SPECS, read, refusal, rows


def test_names_that_repeat_across_groups_all_get_their_group():
    reading = read(courts="site,court,lockers\nLake,1,2\nMill,1,2\nMill,2,2\nMill,Mill Annex,2\n")
    assert reading.tables["courts"]["court"] == ["Lake 1", "Mill 1", "Mill 2", "Mill Annex"]
    assert '"Lake 1"' in reading.notices[0].problem


def test_a_later_file_with_one_group_is_named_like_the_stored_rows():
    stored = read(courts="site,court,lockers\nLake,1,2\nMill,1,2\n").tables
    later = read_files([("courts.csv", b"site,court,lockers\nPark,1,4\n")], SPECS, stored=stored)
    assert later.tables["courts"]["court"] == ["Park 1"]


def test_a_row_for_each_unit_is_counted():
    text = "Site,Court,Locker,Fee,Key\nLake,1,A,5,k1\nMill,1,A,,k2\nLake,1,B,,k3\n"
    assert rows(read(courts=text), "courts") == [
        ("Lake", "Lake 1", 5, "k1; k3", 2),
        ("Mill", "Mill 1", None, "k2", 1),
    ]


@pytest.mark.parametrize("stated", [1, 2])
def test_a_stated_count_may_be_of_the_row_or_of_all(stated):
    text = f"court,locker,lockers\nA,1,{stated}\nA,2,{stated}\n"
    assert rows(read(courts=text), "courts") == [("A", 2)]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("site,court,lockers\nLake,Lake 1,2\nMill,Lake 1,2\n", "rows 2 and 3"),
        ("site,court,lockers\nLake,1,2\n,2,2\nMill,1,2\n", "row 3, column site"),
        ("court,locker\nA,1\nA,1\n", "on an earlier row too"),
        ("court,locker\nA,2\nB,3\n", "labels each row or counts"),
        ("court,locker,fee\nA,1,5\nA,2,6\n", "differ in fee"),
        ("court,locker,lockers\nA,1,3\nA,2,3\n", "has 2 rows"),
        ("court,lockers\n2-Jan,1\n", "became a date"),
    ],
)
def test_what_could_be_misread_is_refused_with_its_cause(text, says):
    assert says in refusal(courts=text)


def test_labels_that_differ_in_case_are_one_label_in_all_tables():
    reading = read(
        courts="court,lockers,league\nA,1,senior\nB,1,Senior\nC,1,Senior\n",
        members="member_id,league\n01,SENIOR\n",
    )
    assert {*reading.tables["courts"]["league"], *reading.tables["members"]["league"]} == {"Senior"}
    assert len(reading.notices) == 2
