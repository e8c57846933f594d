"""`fairhall solve` and `fairhall audit`: from files to files, without Django or a database."""

import argparse
import json
import math
import sys
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.interface import DEFAULT_TIME_LIMIT, Search
from fairhall.engine.mechanisms.options import describe, parse_options
from fairhall.engine.mechanisms.registry import MECHANISMS, find_mechanism
from fairhall.engine.spreadsheets.assignments import read_result
from fairhall.engine.spreadsheets.cells import format_cell
from fairhall.engine.spreadsheets.faults import BadInput, Fault
from fairhall.engine.spreadsheets.folders import beside, input_paths, load
from fairhall.engine.spreadsheets.layout.mappings import read_mappings
from fairhall.engine.spreadsheets.linking import read_input
from fairhall.engine.spreadsheets.schema import TableSpec, Type
from fairhall.engine.spreadsheets.table import Table, Tables
from fairhall.engine.spreadsheets.writing.files import csv_bytes

BAD_INPUT = 2


def main(arguments: Sequence[str]) -> int:
    args = _parser().parse_args(arguments)
    try:
        _check_folder(args.out)
        args.run(args)
    except BadInput as error:
        _tell("error", error.faults)
        _offer_suggestions(error.faults)
        count = len(error.faults)
        told = ngettext(
            "%(count)s fault. Nothing was written.", "%(count)s faults. Nothing was written.", count
        )
        print(told % {"count": f"{count:,}"}, file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        _tell("error", [Fault(f"{error.strerror or error}.", source=str(error.filename or ""))])
        return BAD_INPUT
    return 0


def _solve(args: argparse.Namespace) -> None:
    _tables, job = _prepare(args)
    outcome = runner.solve(job, Search(args.seed, args.time_limit))
    files = {f"{name}.csv": csv_bytes(table) for name, table in outcome.files.items()}
    _write(args.out, files, outcome.report)
    told = _("Status: %(status)s. Wrote %(files)s and report.json.")
    print(told % {"status": outcome.report["status"], "files": ", ".join(files)})


def _audit(args: argparse.Namespace) -> None:
    tables, job = _prepare(args)
    assignments = _read_result(args.assignments, job.kind.assignments, tables)
    further = {
        spec.name: _read_result(path, spec, tables)
        for spec in job.kind.further
        if (path := beside(args.assignments, spec.name))
    }
    report = runner.audit(job, assignments, further)
    _write(args.out, {}, report)
    count = len(report["broken-rules"])
    told = ngettext(
        "Found %(count)s broken rule. Wrote report.json.",
        "Found %(count)s broken rules. Wrote report.json.",
        count,
    )
    print(told % {"count": f"{count:,}"})


def _prepare(args: argparse.Namespace) -> tuple[Tables, runner.Job]:
    kind, mechanism = find_mechanism(args.mechanism)
    options, faults = dict(args.option), []
    try:
        parse_options(mechanism.options, options)
    except BadInput as error:
        faults = error.faults
    try:
        mappings = read_mappings(*load(args.mapping)) if args.mapping else None
        paths = input_paths(args.input, kind.outputs, args.assignments)
        reading = read_input(map(load, paths), kind.tables, mappings)
    except BadInput as error:
        raise BadInput(faults + error.faults) from None
    _tell("note", reading.notices)
    job = runner.prepare(reading.tables, args.mechanism, options)
    _tell("warning", job.warnings())
    return reading.tables, job


def _read_result(path: Path, spec: TableSpec, tables: Tables) -> Table:
    table, notices = read_result(load(path), spec, tables)
    _tell("note", notices)
    return table


def _check_folder(out: Path) -> None:
    """Refuses now what would otherwise fail after a long search."""
    nearest = next(path for path in (out, *out.absolute().parents) if path.exists())
    if not nearest.is_dir():
        fault = Fault(_("This is a file."), _("Give --out a folder."), source=str(nearest))
        raise BadInput([fault])


def _write(out: Path, files: Mapping[str, bytes], report: Mapping[str, Any]) -> None:
    text = json.dumps(report, indent=2, ensure_ascii=False, default=float) + "\n"
    out.mkdir(parents=True, exist_ok=True)
    for name, data in {**files, "report.json": text.encode()}.items():
        (out / name).write_bytes(data)


def _tell(level: str, faults: Iterable[Fault]) -> None:
    for fault in faults:
        print(f"{level}: {fault}", file=sys.stderr)


def _offer_suggestions(faults: Iterable[Fault]) -> None:
    names: dict[str, dict[str, str]] = {}
    for table, cell, meant in (fault.suggestion for fault in faults if fault.suggestion):
        names.setdefault(table, {})[cell] = meant
    if names:
        mapping = json.dumps({"names": names}, ensure_ascii=False)
        told = _("To accept these suggestions, give --mapping a file with: %(mapping)s")
        print(told % {"mapping": mapping}, file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="fairhall")
    commands = parser.add_subparsers(required=True)

    def command(name: str, description: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name,
            description=description,
            epilog="\n".join(_describe_mechanisms()),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        add = sub.add_argument
        add("input", metavar="INPUT", type=Path, help="a folder of tables, or one workbook")
        add("--mechanism", metavar="NAME", required=True, choices=MECHANISMS, help="see below")
        add("--out", metavar="DIR", required=True, type=Path, help="the folder to write to")
        add("--option", metavar="KEY=VALUE", action="append", default=[], type=_option)
        add("--mapping", metavar="FILE", type=Path, help="JSON that says how to read the input")
        return sub

    solve = command("solve", "Compute an assignment, check it, and write it with a report.")
    solve.set_defaults(run=_solve, assignments=None)
    solve.add_argument("--seed", metavar="N", type=_seed, default=0, help="breaks ties (default 0)")
    solve.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=_seconds,
        default=DEFAULT_TIME_LIMIT,
        help="bounds every search (default %(default)g)",
    )
    audit = command("audit", "Check an assignment made elsewhere, and write a report.")
    audit.set_defaults(run=_audit)
    audit.add_argument(
        "--assignments", metavar="FILE", required=True, type=Path, help="the assignment to check"
    )
    return parser


def _describe_mechanisms() -> Iterator[str]:  # not translated: part of --help
    def wrapped(text: str, indent: int) -> str:
        return textwrap.indent(textwrap.fill(text, 80 - indent), " " * indent)

    yield "mechanisms and their options:"
    for key, (kind, mechanism) in MECHANISMS.items():
        yield wrapped(f"{key} ({kind.title.lower()}): {mechanism.card.use_when}", 2)
        for column in describe(mechanism.options):
            words = ["yes", "no"] if column.type is Type.YES_NO else column.words
            default = format_cell(column, column.default) or "none"
            yield f"    {column.name}={'|'.join(words) or column.type.name} (default {default})"
            meanings = ", or ".join(column.words.values())
            summary = f"{column.label}: {meanings}" if meanings else column.label
            yield wrapped(f"{summary}. {column.help}", 8)


def _option(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" is not of the form KEY=VALUE')
    return key.strip(), value


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number of 0 or more')
    return int(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number of 0 or more')
    return seconds
