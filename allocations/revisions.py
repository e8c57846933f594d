"""Storing a revision with its placements."""

from collections.abc import Mapping

from allocations.models import Placement, Revision
from allocations.revision_data import RevisionData
from rounds.search import fold
from students.models import Identity


class ApplicantsDeleted(Exception):
    """Some of a result's applicants were deleted while it was worked out."""


def placements_for(
    revision: Revision, revision_data: RevisionData, gone: Mapping[str, list[str]]
) -> list[Placement]:
    """Unsaved, so that they can be made before a transaction begins. Raises ApplicantsDeleted."""
    roster = Identity.objects.filter(roster=revision.run.round.kind_spec.applicants)
    identities = dict(roster.values_list("code", "pk"))
    if revision_data.names.keys() - identities.keys():
        raise ApplicantsDeleted
    common = {"amended": True} if revision.number or revision.run.is_audit else {}

    def history(code: str) -> dict[str, object]:
        cause = revision.causes.get(code) or ("elsewhere" if revision.run.is_audit else "")
        return {"gone": gone.get(code, []), **common, **({"changed": cause} if cause else {})}

    return [
        Placement(
            identity_id=identities[e.applicant],
            name=revision_data.names[e.applicant],
            place=e.place,
            marks=f" {' '.join(revision_data.marks.get(e.applicant, ()))} ",
            details={**e.details, **history(e.applicant)},
            staff_details=e.staff_details,
            search=fold(e.applicant, revision_data.names[e.applicant], e.place),
            is_resident=e.applicant in revision_data.residents,
        )
        for e in revision_data.explanations
    ]


def store_revision(
    revision: Revision, revision_data: RevisionData, placements: list[Placement]
) -> None:
    revision.report, revision.counts = revision_data.report, revision_data.counts
    revision.properties = revision_data.report["properties"]
    revision.overview, revision.files = revision_data.overview, revision_data.files
    revision.save()
    for placement in placements:
        placement.revision = revision
    Placement.objects.bulk_create(placements, batch_size=500)
