"""What both mechanisms and the lottery have in common."""

from decimal import Decimal
from random import Random

import pytest

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.baseline import draw_baseline
from fairhall.engine.mechanisms.family_housing import lottery
from fairhall.engine.mechanisms.family_housing.kind import FAMILY_HOUSING
from fairhall.engine.mechanisms.family_housing.sample import estate
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.shared_rooms.sample import hall_names
from fairhall.engine.spreadsheets.faults import BadInput
from fairhall.engine.spreadsheets.linking import read_input
from fairhall.engine.spreadsheets.writing.files import csv_bytes
from tests.mechanisms.family_housing.exhaustive import Definitions
from tests.mechanisms.family_housing.rounds import (
    MECHANISMS,
    homes_of,
    random_round,
    round_of,
    solve,
)


def test_a_family_waits_only_for_those_ahead_of_it():
    for seed in range(60):
        rng = Random(seed)
        tables = random_round(rng, 6, rng.randint(1, 5), rules=True)
        job, truth = runner.prepare(tables, "wef", {"vacancies": "fill"}), Definitions(tables)
        result = lottery.solve(job.problem, job.options, Search(seed))

        turn = {id: p or 9 for id, p in tables["families"].rows("family_id", "priority")}
        waitlist = result.report["waitlist"]
        assert waitlist == sorted(waitlist, key=turn.get), seed
        for id in waitlist:
            ahead = [other for other in turn if other not in waitlist and turn[other] <= turn[id]]
            assert not any(truth.assignments([*ahead, id])), seed
        assert job.check(result.assignments, {}).broken_rules == [], seed


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_a_round_in_which_nobody_fits_is_found(mechanism):
    outcome = solve(round_of({"H": 1}, {"A": 2}, {}), mechanism)

    assert (outcome.report["status"], outcome.report["waitlist"]) == ("found", ["A"])
    assert csv_bytes(outcome.result.assignments).splitlines()[1] == b"A,,0.00"
    assert outcome.explanations()[0].details == {"waitlist": 1, "listed": 0, "fits-nowhere": True}
    assert FAMILY_HOUSING.chart_data(outcome.job.problem, outcome.result)["arcs"] == []
    assert next(draw_baseline(outcome.job, 0, 1))["fits-nowhere"] == 1


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_the_order_of_rows_changes_nothing(mechanism):
    tables, rng = estate(45, 2), Random(0)
    shuffled = {name: t.take(rng.sample(range(len(t)), len(t))) for name, t in tables.items()}
    first, second = solve(tables, mechanism), solve(shuffled, mechanism)
    assert (first.result.assignments, first.report) == (second.result.assignments, second.report)


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_the_seed_breaks_ties(mechanism):
    tables = round_of(
        {"Good": 1, "Poor": 1}, dict.fromkeys("ABC", 1), {i: {"Good": 5} for i in "ABC"}
    )
    drawn = {tuple(homes_of(solve(tables, mechanism, seed)).items()) for seed in range(40)}
    assert len(drawn) == 6


@pytest.mark.parametrize(
    ("mechanism", "figure"), [("wef", "envious"), ("wef-subsidy", "slack-cents")]
)
def test_the_lottery_is_beaten(mechanism, figure):
    outcome = solve(estate(50, 3), mechanism)
    draws = list(draw_baseline(outcome.job, 0, 3))
    assert {draw["placed"] for draw in draws} == {50}
    assert outcome.report["metrics"][figure] < min(draw[figure] for draw in draws)


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_without_time_the_result_still_keeps_the_rules(mechanism):
    job = runner.prepare(estate(14, 1), mechanism, {"vacancies": "fill"})
    report = runner.solve(job, Search(time_limit=0)).report
    assert report["cut-short"] and not report["proved-best"] and not report["broken-rules"]


def test_bad_weights_and_values_are_located():
    files = {
        "rooms.csv": b"room,capacity\nH,2\n",
        "families.csv": b"family_id,size,weight\nA,1,0\nB,0,\nC,1,-2\n",
        "preferences.csv": b"family_id,choice,value\nA,H,-1\nB,H,lots\n",
    }
    with pytest.raises(BadInput) as error:
        read_input(files.items(), FAMILY_HOUSING.tables)
    places = {(fault.row, fault.column) for fault in error.value.faults}
    assert places == {(2, "weight"), (3, "size"), (4, "weight"), (2, "value"), (3, "value")}


def test_warnings_name_what_cannot_work():
    families = {"Huge": 9, "Wheels": {"needs_access": True}, "A": 1, "B": 1}
    tables = round_of({"H": 2}, families, {id: {"H": 1} for id in families}, "rank")

    said = [str(fault) for fault in runner.prepare(tables, "wef-subsidy", {}).warnings()]

    expected = ("family Huge", "family Wheels", "1 will be waitlisted", "top-value", "budget")
    assert all(part in text for part, text in zip(expected, said, strict=True))
    assert (
        len(runner.prepare(tables, "wef-subsidy", {"top-value": "9", "budget": "0"}).warnings())
        == 3
    )


def test_the_sample_reads_back_and_houses_everyone():
    tables = estate(200, 4, first_id=501)
    files = [(f"{name}.csv", csv_bytes(table)) for name, table in tables.items()]
    read = read_input(files, FAMILY_HOUSING.tables).tables

    assert runner.prepare(read, "wef", {}).warnings() == []
    assert read["families"]["family_id"][0] == "F00501"
    assert all(email.endswith("@example.edu") for email in read["families"]["email"])
    assert set(read["rooms"]["building"]).isdisjoint(hall_names(200))
    assert min(read["preferences"]["value"]) > Decimal(100)
