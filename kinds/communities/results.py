"""What an applicant's own page shows beside the reasons."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import ngettext

from allocations.models import Placement, Revision
from mechanisms.communities.options import Options
from mechanisms.options import parse_options
from students.models import Applicant


def result(placement: Placement) -> dict[str, Any]:
    communities = placement.revision.run.round.applicants.filter(identity__roster="communities")
    community = communities.filter(identity__code=placement.place).first()
    return {"description": community and community.extra.get("description")}


def contact_result(contact: Applicant, revision: Revision) -> dict[str, Any]:
    own = revision.placements.filter(place=contact.identity.code).select_related("identity")
    students = list(own.defer("details", "staff_details").order_by("name", "pk"))
    joins = ngettext(
        "%(count)s student joins %(name)s", "%(count)s students join %(name)s", len(students)
    )
    return {
        "students": students,
        "headline": joins % {"count": len(students), "name": contact.identity.code},
    }


def promised(revision: Revision) -> Iterable[str]:
    options: Options = parse_options(Options, revision.run.options)
    return options.promised
