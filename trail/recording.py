from django_stubs_ext import StrOrPromise

from accounts.models import User
from intake.search import fold
from rounds.models import Round, Term
from students.models import Identity
from trail.models import Event

Topic = Event.Topic


def record(
    actor: User | None,
    topic: Topic,
    text: StrOrPromise,
    round: Round | None = None,
    *,
    identity: Identity | None = None,
    colleague: User | None = None,
) -> None:
    """Call it in the transaction of what it records. `text` must name nobody."""
    where = f"{round.term} / {round}" if round else ""
    Event.objects.create(
        actor=actor,
        topic=topic,
        text=str(text),
        term=Term.objects.filter(pk=round.term_id).first() if round else None,
        round=round if round and Round.objects.filter(pk=round.pk).exists() else None,
        round_name=where,
        identity=identity,
        colleague=colleague,
        search=fold(text, where),
    )
