"""A run as one file, with all that `fairhall solve` needs to repeat it."""

import json
import shlex
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from allocations.models import Revision, Run


def replay_command(run: Run) -> str:
    options = [word for pair in run.options.items() for word in ("--option", "=".join(pair))]
    limits = ["--seed", str(run.seed), "--time-limit", f"{run.time_limit:g}"]
    mechanism = ["--mechanism", run.mechanism_key]
    return shlex.join(
        ["fairhall", "solve", "input", *mechanism, *options, *limits, "--out", "again"]
    )


def run_archive(revision: Revision) -> bytes:
    run, buffer = revision.run, BytesIO()
    report = revision.report | {"time-limit": run.time_limit, "versions": run.versions}
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        for folder, content in (("", revision.files), ("input/", revision.snapshot.content)):
            with ZipFile(BytesIO(content)) as part:
                for name in part.namelist():
                    archive.writestr(folder + name, part.read(name))
        archive.writestr("report.json", json.dumps(report, indent=2, ensure_ascii=False) + "\n")
        archive.writestr("repeat.txt", replay_command(run) + "\n")
    return buffer.getvalue()
