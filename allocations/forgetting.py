from django.db import transaction

from rounds.models import Round, Term
from students.models import Identity


@transaction.atomic
def delete_for_good(target: Term | Round) -> None:
    """Also forgets whoever is then in no round or result. Raises ProtectedError if published."""
    target.delete()
    Identity.objects.filter(applications=None, placements=None, occupancies=None).delete()
