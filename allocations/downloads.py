"""A result as one file, with all that `fairhall solve` and `fairhall audit` need to repeat it."""

import json
import shlex
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from django.utils.translation import gettext_lazy

from allocations.models import Revision

FORMAT = 1
OWN_RESULT = "run/"  # in the download of an edited result, the folder of the run before any edit
NOT_REPLAYABLE = (
    gettext_lazy("This run can no longer be replayed: personal data was erased from its input."),
    gettext_lazy("Its result and its figures stand."),
)


def replay_commands(revision: Revision) -> list[str]:
    """`solve` repeats a run's own result. Of any other, `audit` repeats the checks."""
    run, folder = revision.run, OWN_RESULT if revision.number else ""
    options = [
        word for pair in sorted(run.options.items()) for word in ("--option", "=".join(pair))
    ]
    how = ["--mechanism", run.mechanism_key, *options]
    limits = ["--seed", str(run.seed), "--time-limit", f"{run.time_limit:g}"]
    solve = ["solve", f"{folder}input", *how, *limits, "--out", "again"]
    audit = ["audit", "input", *how, "--assignments", "assignments.csv", "--out", "checked"]
    commands = [audit] if run.is_audit else [solve, audit] if revision.number else [solve]
    return [shlex.join(["fairhall", *command]) for command in commands]


def run_archive(revision: Revision) -> bytes:
    buffer = BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        _add(archive, "", revision)
        if revision.number:
            _add(archive, OWN_RESULT, revision.run.revisions.get(number=0))
        comments = [f"# {line}" for line in NOT_REPLAYABLE]
        lines = replay_commands(revision) if revision.run.is_replayable else comments
        archive.writestr("repeat.txt", "".join(f"{line}\n" for line in lines))
    return buffer.getvalue()


def _add(archive: ZipFile, folder: str, revision: Revision) -> None:
    run = revision.run
    for inner, content in (("", revision.files), ("input/", revision.snapshot.content)):
        with ZipFile(BytesIO(content)) as part:
            for name in part.namelist():
                archive.writestr(folder + inner + name, part.read(name))
    facts = {"format": FORMAT, "time-limit": run.time_limit, "versions": run.versions}
    if not run.is_replayable:
        facts["replayable"] = False
    text = json.dumps(revision.report | facts, indent=2, sort_keys=True, ensure_ascii=False)
    archive.writestr(f"{folder}report.json", text + "\n")
