"""A translated text gets a value for each placeholder. Many are on paths that no test takes."""

import ast
import re

import pytest

from tests.test_translation import PACKAGES, ROOT, check, is_translator, text_of

PLACEHOLDER = re.compile(r"%\((\w+)\)")
WELL_FORMED = re.compile(r"%%|%\(\w+\)[-#0 +.\d]*[sdrfg]")


class Scope:
    """What the text of a function or module shows its names to hold, whichever branch is taken."""

    def __init__(self, node):
        self.given = {}
        for part in ast.walk(node):
            match part:
                case ast.Assign([ast.Tuple(names)], ast.Tuple(values)):
                    pairs = zip(names, values, strict=False)
                case ast.Assign([ast.Subscript(name, key)], value):
                    pairs = [(name, ast.Dict([key], [value]))]
                case ast.Assign([name], value) | ast.AnnAssign(name, _, value):
                    pairs = [(name, value)]
                case ast.AugAssign(name, _, value) | ast.NamedExpr(name, value):
                    pairs = [(name, value)]
                case ast.arg(name) | ast.For(ast.Name(name)):
                    pairs = [(ast.Name(name), None)]
                case _:
                    pairs = []
            for name, value in pairs:
                self.given.setdefault(ast.unparse(name), []).append((part.lineno, value))

    def texts(self, node):
        """Those that it may be. A name is taken to hold what it was last given."""
        match node:
            case ast.Call(_, arguments) if is_translator(node):
                return list(filter(None, map(text_of, arguments)))
            case ast.IfExp(_, one, other) | ast.BinOp(one, ast.Add(), other):
                return self.texts(one) + self.texts(other)
            case ast.Subscript(ast.Dict(_, values)):
                return [text for value in values for text in self.texts(value)]
            case ast.Name(name):
                earlier = [pair for pair in self.given.get(name, ()) if pair[0] < node.lineno]
                return self.texts(max(earlier, key=lambda pair: pair[0])[1]) if earlier else []
        return []

    def keys(self, node):
        """None if they cannot be told."""
        match node:
            case ast.Dict(keys) if all(map(text_of, keys)):
                return set(map(text_of, keys))
            case ast.BinOp(one, ast.BitOr(), other):
                parts = [one, other]
            case ast.Name(name) if name in self.given:
                parts = [value for line, value in self.given[name] if line < node.lineno]
            case _:
                return None
        found = list(map(self.keys, parts))
        return None if None in found or not found else set().union(*found)


def faults(source):
    for top in ast.walk(ast.parse(source)):
        if is_translator(top):
            for text in filter(PLACEHOLDER.search, map(text_of, top.args)):
                if "%" in WELL_FORMED.sub("", text):
                    yield top.lineno, f"a stray %: {text!r}"
        elif isinstance(top, ast.FunctionDef):
            scope = Scope(top)
            for node in ast.walk(top):
                if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mod):
                    wanted = set(PLACEHOLDER.findall(" ".join(scope.texts(node.left))))
                    if (keys := scope.keys(node.right)) is not None and wanted - keys:
                        yield node.lineno, f"no value for {sorted(wanted - keys)}"


@pytest.mark.parametrize("package", PACKAGES)
def test_each_placeholder_of_a_package_has_a_value(package):
    check((ROOT / package).rglob("*.py"), faults)


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ('return _("Room %(room)s") % {"name": 1}', 1),
        ('return _("Room %(room) is full.") % {"room": 1}', 1),
        ('return _("%(n)s% are full") % {"n": 1}', 1),
        ('told = ngettext("A bed", "%(n)s beds", n)\n words = {"a": 1}\n return told % words', 1),
        ('words = {"a": 1}\n words["b"] = 2\n return _("%(a)s, %(b)s%%") % words', 0),
    ],
)
def test_a_missing_value_is_told_from_the_rest(body, count):
    assert len(list(faults(f"def f():\n {body}"))) == count
