from datetime import timedelta

import pytest
from django.utils import timezone

from students.models import Questionnaire
from tests.portal.student import Student
from tests.support import SMALL, store


@pytest.fixture
def round(empty_round):
    """A roster with an open form, and no answers yet."""
    store(empty_round, rooms=SMALL["rooms"], students=SMALL["students"])
    tomorrow = timezone.now() + timedelta(days=1)
    Questionnaire.objects.create(round=empty_round, is_open=True, deadline=tomorrow)
    return empty_round


@pytest.fixture
def ada(round):
    return Student(round, "001")


@pytest.fixture
def emile(round):
    return Student(round, "002")
