from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Lower

from accounts.models import Mail, User
from rounds.models import Round, Term
from students.letters import batch_name
from students.models import Identity


@transaction.atomic
def delete_for_good(target: Term | Round) -> None:
    """Also forgets whoever is then in no round or result. Raises ProtectedError if published."""
    for round in target.rounds.all() if isinstance(target, Term) else [target]:
        Mail.objects.filter(batch__startswith=batch_name(round, "")).delete()
    target.delete()
    forgotten = Identity.objects.filter(
        applications=None, placements=None, occupancies=None, entries=None
    )
    addresses = forgotten.exclude(email="").values(address=Lower("email"))
    User.objects.filter(Q(identity__in=forgotten) | Q(email__in=addresses), role="").delete()
    forgotten.delete()
