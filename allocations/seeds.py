"""Drawing another seed, on the record."""

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from rounds.models import Redraw, Round, draw_seed
from trail.recording import Topic, record


@transaction.atomic
def redraw(round: Round, seen: int, reason: str, author: User) -> Redraw | None:
    """None if the seed is no longer the one that the author has seen, as after a double click."""
    round.lock_term()
    round.refresh_from_db(fields=["seed"])
    if round.seed != seen:
        return None
    while round.seed == seen:
        round.seed = draw_seed()
    round.save(update_fields=["seed"])
    record(author, Topic.RUN, _("Drew a new seed"), round)
    return round.redraws.create(old_seed=seen, new_seed=round.seed, reason=reason, author=author)
