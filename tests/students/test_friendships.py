import pytest

from fairhall.engine.mechanisms.tables import FRIENDS
from students.models import Friendship, Source

Kind = Friendship.Kind


@pytest.fixture
def named(round):
    """One student is named in every way, by students and by the office."""
    Friendship.objects.all().delete()
    named, *others = round.applicants.order_by("pk")
    for author, source in zip(others, Source, strict=False):
        for kind in Kind:
            author.friendships.create(other=named, kind=kind, source=source)
    return named


def test_only_requests_reach_whom_they_name(named):
    sent = Friendship.objects.sent_to(named.pk)
    assert {entry.kind for entry in sent} == {Kind.FRIEND, Kind.GROUP}
    assert not sent.filter(kind=Kind.AVOID)


def test_an_author_knows_all_but_the_separations_that_the_office_entered(named):
    hidden = Friendship.objects.exclude(pk__in=Friendship.objects.known_to_author())
    assert list(hidden.values_list("kind", "source")) == [(Kind.AVOID, Source.OFFICE)]


def test_the_model_has_every_kind_that_the_table_has():
    assert set(Kind) == {*FRIENDS.column("kind").words, Kind.GROUP}
