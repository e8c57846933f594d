"""Storing a revision with its placements."""

from collections.abc import Mapping

from allocations.models import Placement, Revision
from allocations.revision_data import RevisionData
from rounds.search import fold
from students.models import Identity


class ApplicantsDeleted(Exception):
    """Some of a result's applicants were deleted while it was worked out."""


def placements_for(
    revision: Revision, verdict: RevisionData, gone: Mapping[str, list[str]]
) -> list[Placement]:
    """Unsaved, so that they can be made before a transaction begins. Raises PeopleGone."""
    roster = Identity.objects.filter(roster=revision.run.round.kind_spec.applicants)
    identities = dict(roster.values_list("code", "pk"))
    if verdict.names.keys() - identities.keys():
        raise ApplicantsDeleted
    common = {"amended": True} if revision.number or revision.run.is_audit else {}

    def history(code: str) -> dict[str, object]:
        cause = revision.causes.get(code) or ("elsewhere" if revision.run.is_audit else "")
        return {"gone": gone.get(code, []), **common, **({"changed": cause} if cause else {})}

    return [
        Placement(
            identity_id=identities[e.applicant],
            name=verdict.names[e.applicant],
            place=e.place,
            marks=f" {' '.join(verdict.marks.get(e.applicant, ()))} ",
            details={**e.details, **history(e.applicant)},
            staff_details=e.staff_details,
            search=fold(e.applicant, verdict.names[e.applicant], e.place),
            is_resident=e.applicant in verdict.residents,
        )
        for e in verdict.explanations
    ]


def store_revision(revision: Revision, verdict: RevisionData, placements: list[Placement]) -> None:
    revision.report, revision.counts = verdict.report, verdict.counts
    revision.properties = verdict.report["properties"]
    revision.overview, revision.files = verdict.overview, verdict.files
    revision.save()
    for placement in placements:
        placement.revision = revision
    Placement.objects.bulk_create(placements, batch_size=500)
