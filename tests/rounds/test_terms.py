from datetime import date

import pytest

from rounds.models import Term


@pytest.mark.sqlite
def test_earlier_goes_by_first_days_and_else_by_when_terms_were_made(db):
    days = [None, date(2028, 9, 1), date(2027, 9, 1), None]
    undated, autumn, added_late, last = (
        Term.objects.create(name=str(number), starts_on=day) for number, day in enumerate(days)
    )
    assert set(autumn.earlier()) == {undated, added_late}
    assert set(added_late.earlier()) == {undated}
    assert set(last.earlier()) == {undated, autumn, added_late}
