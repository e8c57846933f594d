"""The manual is true: its examples run, and what it names exists."""

import doctest
import inspect
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import get_commands, load_command_class

import fairhall
from fairhall import cli
from fairhall.engine.mechanisms.options import describe
from fairhall.engine.mechanisms.registry import KINDS
from tests.servers import environment_for

ROOT = Path(__file__).parents[1]
DOCS = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
OFFLINE = ("solve", "audit", "--version")
SHOW_VARIABLES = """
import os
look_up = os._Environ.__getitem__
os._Environ.__getitem__ = lambda self, name: print(name) or look_up(self, name)
import config.settings
"""


def read(name):
    return (ROOT / name).read_text()


def shown_commands(doc):
    """The arguments of each `fairhall` or `./run` line in a block of shell."""
    blocks = re.findall(r"^```sh\n(.*?)^```", doc.read_text(), re.S | re.M)
    found = re.findall(r"(?:^|\s)(?:\S*/)?(?:fairhall|run) ([^\n|&;>]+)", "\n".join(blocks))
    known = (*OFFLINE, *get_commands())  # elsewhere, `fairhall` is a user or a database
    return [shlex.split(line, comments=True) for line in found if line.split()[0] in known]


def anchors(doc):
    titles = re.findall(r"^#+ (.*)", doc.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def each(docs):
    return pytest.mark.parametrize("doc", docs, ids=lambda doc: str(doc.relative_to(ROOT)))


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@each([doc for doc in DOCS if shown_commands(doc)])
def test_commands_run_as_shown(doc, beside_examples, capsys):
    """Those that need a server or its database are parsed here, and run by their own tests."""
    for arguments in shown_commands(doc):
        name, *rest = arguments
        if name in OFFLINE:
            assert cli.main(arguments) == 0, capsys.readouterr().err
        elif name != "test":
            command = load_command_class(get_commands()[name], name)
            command.create_parser("fairhall", name).parse_args(rest)


@each([doc for doc in DOCS if ">>>" in doc.read_text()])
def test_python_examples_give_what_they_show(doc, beside_examples):
    outcome = doctest.testfile(str(doc), module_relative=False, report=False)
    assert outcome.attempted and not outcome.failed


@each(DOCS)
def test_links_and_paths_lead_somewhere(doc):
    text = doc.read_text()
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = doc.parent / path if path else doc
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    for path in re.findall(r"`([a-z_]+/[a-z_/.-]+\.(?:py|html|css|md))`", text):
        assert (ROOT / path).exists(), path


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\((docs/[^)#]+\.md)", read("README.md")))
    assert listed == {str(doc.relative_to(ROOT)) for doc in ROOT.glob("docs/**/*.md")}


def test_every_variable_that_the_settings_read_is_described(tmp_path):
    provider = {f"FAIRHALL_OIDC_{name}": "x" for name in ("URL", "CLIENT_ID", "CLIENT_SECRET")}
    command = [sys.executable, "-c", SHOW_VARIABLES]
    environment = environment_for(tmp_path, **provider)
    shown = subprocess.check_output(command, cwd=ROOT, env=environment, text=True).split()
    names = {name for name in shown if name.startswith("FAIRHALL_") or name.endswith("_URL")}
    described = set(re.findall(r"`([A-Z]+_[A-Z_]+)`", read("docs/reference/settings.md")))
    assert names - {"FAIRHALL_DEMO"} == described  # which `fairhall demo` sets for itself


def test_every_command_is_described():
    for name in (name for name, app in get_commands().items() if app == "operations"):
        assert f"`fairhall {name}" in read("docs/reference/commands.md")


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_kind_s_page_has_its_mechanisms_options_and_limits(kind):
    doc = read(f"docs/kinds/{kind.key}.md")
    assert "\n## Limits\n" in doc
    assert "\n## Departures from the paper\n" in doc
    for mechanism in kind.mechanisms:
        assert f"`{mechanism.key}`" in doc
        assert f"`{mechanism.key}`" in read("docs/staff/choosing.md")
        assert [c.name for c in describe(mechanism.options) if f"`{c.name}" not in doc] == []


def test_the_api_page_has_every_signature():
    for function in (getattr(fairhall, name) for name in fairhall.__all__ if name.islower()):
        signature = inspect.signature(function)
        bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
        assert f"`{function.__name__}{inspect.Signature(bare)}`" in read("docs/reference/api.md")
