from benchmarks.opening_day import campus
from benchmarks.opening_day.student import Student
from benchmarks.opening_day.suite import percentile
from tests.support import SMALL, store


def test_the_percentile_is_one_of_the_values():
    values = list(range(100, 0, -1))
    assert [percentile(values, share) for share in (0.5, 0.95, 1)] == [50, 95, 100]


def test_an_acknowledged_answer_that_differs_counts_as_lost(empty_round):
    store(empty_round, rooms=SMALL["rooms"], students=SMALL["students"])
    empty_round.applicants.get(identity__code="001").preferences.create(choice="North", rank=1)

    def lost(rank, acknowledged=True):
        typed = {"choices": {"North": rank}, "friends": [], "habits": {}}
        student = Student("001", "", "", typed=typed, acknowledged=acknowledged)
        return campus.lost_answers(empty_round, [student])

    assert (lost(1), lost(2), lost(2, acknowledged=False)) == (0, 1, 0)
