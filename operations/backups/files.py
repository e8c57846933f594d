"""The backup file: one line with the format and a checksum, then gzipped lines of JSON."""

import gzip
import hashlib
import json
import os
import re
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

FORMAT = 1
MAGIC = b"Fairhall backup, format "  # every later format must start the same way
FIRST_LINE = re.compile(re.escape(MAGIC) + rb"([1-9]\d*),(?: sha256 ([0-9a-f]{64})\n)?")


class Refused(CommandError):
    def __init__(self, message: str) -> None:
        super().__init__(message, returncode=2)


class Damaged(Refused):
    def __init__(self, why: str) -> None:
        super().__init__(
            _(
                "The backup is damaged: %(why)s. Nothing was changed. Copy the file again, or "
                "restore another backup."
            )
            % {"why": why}
        )


def write(path: Path, records: Iterable[Any]) -> None:
    """`path` is either as it was, or a whole backup that only its owner can read."""
    try:
        _refuse_to_replace_other_things(path)
        handle, draft = tempfile.mkstemp(".part", f".{path.name}.", path.parent)
        try:
            with os.fdopen(handle, "w+b") as file:
                start = file.write(_first_line("0" * 64))
                with gzip.GzipFile("", "wb", 5, file, mtime=0) as body:
                    for record in records:
                        body.write(json.dumps(record, separators=(",", ":")).encode())
                        body.write(b"\n")
                file.seek(start)
                checksum = hashlib.file_digest(file, "sha256").hexdigest()
                file.seek(0)
                file.write(_first_line(checksum))
                file.flush()
                os.fsync(handle)
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        remedy = _("Name a file in a folder that you can write to, on a disk with room.")
        raise Refused(
            _("Cannot write %(path)s (%(reason)s). %(remedy)s")
            % {"path": path, "reason": error.strerror, "remedy": remedy}
        ) from error


@contextmanager
def read(path: Path) -> Iterator[Iterator[Any]]:
    """The records of a backup. The whole file is checked before the first is given out."""
    try:
        with path.open("rb") as file:
            _verify(path, file)
            yield _records(file)
    except OSError as error:
        remedy = _("Name a file that `fairhall backup` wrote.")
        raise Refused(
            _("Cannot read %(path)s (%(reason)s). %(remedy)s")
            % {"path": path, "reason": error.strerror or error, "remedy": remedy}
        ) from error


def _first_line(checksum: str) -> bytes:
    return MAGIC + f"{FORMAT}, sha256 {checksum}\n".encode()


def _refuse_to_replace_other_things(path: Path) -> None:
    """Such as the database itself, after a slip of the hand."""
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(MAGIC)) in (MAGIC, b""):
                return
    if path.exists():
        raise Refused(
            _("%(path)s exists and is not a Fairhall backup. Name another file.") % {"path": path}
        )


def _verify(path: Path, file: BufferedReader) -> None:
    found = FIRST_LINE.match(file.readline(200))
    if not found:
        raise Refused(
            _(
                "%(path)s is not a Fairhall backup, or its start is damaged. Name a file that "
                "`fairhall backup` wrote."
            )
            % {"path": path}
        )
    if int(found[1]) > FORMAT:
        raise Refused(
            _(
                "%(path)s has format %(found)s, and this release reads up to format %(format)s. "
                "Upgrade Fairhall to the release that made it, or a later one."
            )
            % {"path": path, "found": int(found[1]), "format": FORMAT}
        )
    start = file.tell()
    if hashlib.file_digest(file, "sha256").hexdigest().encode() != found[2]:
        raise Damaged(_("it is cut short, or does not match its checksum"))
    file.seek(start)


def _records(file: BufferedReader) -> Iterator[Any]:
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as body:
            yield from map(json.loads, body)
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError) as error:
        raise Damaged(_("its contents cannot be unpacked")) from error
