"""Whatever a person reads is marked for translation.

Text that only looks like prose, such as a word that files hold, takes the comment
`# not translated: WHY` on its line, or on or above the first line of its statement.
"""

import ast
import re
import tomllib
from html.parser import HTMLParser
from pathlib import Path

import pytest
from django.forms import ModelForm
from django.template.base import Lexer, TokenType
from django.urls import get_resolver

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PACKAGES = PROJECT["tool"]["importlinter"]["root_packages"]
TEMPLATES = ROOT / "templates"

EXCUSE = "# not translated: "
NAMES = re.compile(r"\b(Fairhall|Excel|CSV|JSON|PostgreSQL|SQLite)\b")  # alike in every language
MADE_UP = re.compile(r"samples?(_\w+)?|demo")  # the modules and functions of sample data
TRANSLATORS = re.compile(r"_|n?p?gettext(_lazy|_noop)?")
FOR_PROGRAMMERS = re.compile(
    r"(log|logger|logging|warnings|re)\.\w+|.*\.(execute|strftime|strptime)"
    r"|(Assertion|Attribute|Key|NotImplemented|Runtime|Type|Value)Error|TypeVar|NewType|cast|salted_hmac"
    r"|Decimal"
)
COMMAND_LINE = re.compile(r"ArgumentParser|CommandParser|ArgumentTypeError")
# What a file may hold, what a template is filled with, the name of a style, and a salt.
DATA_KEYWORDS = {"aliases", "fallbacks", "counts", "placeholders", "example", "class", "salt"}
DATA_KEYWORDS |= {"parts"}
READ_ATTRIBUTES = {"alt", "title", "placeholder", "label", "hx-confirm", "data-label"}
READ_ATTRIBUTES |= {"aria-label", "aria-description", "aria-roledescription", "aria-valuetext"}

HOLE = "\N{OBJECT REPLACEMENT CHARACTER}"  # where a value is filled in
WORD = r"(?<![\w./=<%-])[A-Za-z][a-z]+(?![\w/=(-]|\.\w)"
PROSE = re.compile(
    rf"^[A-Z][a-z]+(-[a-z]+)*[.:?!]?$|^[A-Z][a-z]* \w|{WORD}[,.:;]? [\"(]?({WORD}|{HOLE}|$)"
    rf"|({HOLE}[\")%]?[,.:;]?|^[,.:;]?) \(?{WORD}"
)


def is_prose(text):
    """A capitalised word, or a word beside another word or a value."""
    return bool(PROSE.search(NAMES.sub(HOLE, re.sub(r"<[^<>]*(>|$)", "", text))))


def is_translator(node):
    return isinstance(node, ast.Call) and TRANSLATORS.fullmatch(ast.unparse(node.func))


def text_of(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(text_of(part) or HOLE for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def read_parts(node):
    """The parts of a node whose text may reach a person."""
    match node:
        case ast.Expr(ast.Constant()) | ast.Assert() | ast.MatchValue():
            return []
        case ast.Compare() | ast.Subscript():
            parts = [node.value] if isinstance(node, ast.Subscript) else ast.iter_child_nodes(node)
            return [part for part in parts if not text_of(part)]
        case ast.keyword(name) if name in DATA_KEYWORDS:
            return []
        case ast.Assign([ast.Name("help" | "__all__")]):
            return []
        case ast.FunctionDef(name, arguments, returns=returns):
            signature = ast.unparse(arguments) + (ast.unparse(returns) if returns else "")
            if MADE_UP.fullmatch(name) or COMMAND_LINE.search(signature):
                return []
        case ast.Dict(keys, values):
            pairs = zip(keys, values, strict=True)
            return [p for pair in pairs if text_of(pair[0]) not in DATA_KEYWORDS for p in pair if p]
        case ast.JoinedStr(values):
            return [part.value for part in values if isinstance(part, ast.FormattedValue)]
        case ast.Call(function, arguments):
            name = ast.unparse(function)
            if FOR_PROGRAMMERS.fullmatch(name) or COMMAND_LINE.search(name):
                return []
            if name.startswith("models.") or name.endswith("JSONField"):
                # A model's help documents it. Another test sees to any that a form shows.
                return [*arguments, *(k for k in node.keywords if k.arg != "help_text")]
            if is_translator(node):
                return [argument for argument in arguments if not text_of(argument)]
    hints = [getattr(node, name, None) for name in ("annotation", "returns")]
    return [part for part in ast.iter_child_nodes(node) if part not in hints]


def unmarked(node, lines):
    if isinstance(node, ast.stmt | ast.expr):
        above = lines[node.lineno - 2].strip() if isinstance(node, ast.stmt) else ""
        if EXCUSE in lines[node.lineno - 1] or above.startswith(EXCUSE):
            return
    if (text := text_of(node)) and is_prose(text) and not text.startswith("usage:"):
        yield node.lineno, f"not marked: {text[:70]!r}"
    for part in read_parts(node):
        yield from unmarked(part, lines)


def in_scope(node):
    """The nodes of a function or comprehension, less those of the scopes inside it."""
    for part in ast.iter_child_nodes(node):
        yield part
        if not is_scope(part):
            yield from in_scope(part)


def is_scope(node):
    comprehensions = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
    return isinstance(node, ast.FunctionDef | ast.Lambda | comprehensions)


def binds_underscore(node):
    if isinstance(node, ast.Name):
        return node.id == "_" and isinstance(node.ctx, ast.Store)
    return isinstance(node, ast.arg) and node.arg == "_"


def badly_marked(tree):
    """Marks that no catalogue will match, or that fail when they are reached."""
    for node in ast.walk(tree):
        if is_translator(node):
            name = ast.unparse(node.func)
            for text in node.args[: 1 + ("ngettext" in name) + ("pgettext" in name)]:
                if not isinstance(text, ast.Constant | ast.Name | ast.Attribute | ast.Subscript):
                    yield node.lineno, "the text is put together before it is translated"
        elif isinstance(node, ast.FormattedValue):
            if any(is_translator(part) and text_of(part.args[0]) for part in ast.walk(node)):
                yield node.lineno, "xgettext does not look inside an f-string"
        elif is_scope(node) and any(map(binds_underscore, in_scope(node))):
            for call in filter(is_translator, ast.walk(node)):
                if ast.unparse(call.func) == "_":
                    yield call.lineno, "_ is also a variable here"


def python_faults(source):
    tree = ast.parse(source)
    return sorted([*unmarked(tree, source.splitlines()), *badly_marked(tree)])


class BareWords(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found, self.is_literal = [], False

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.is_literal = tag in ("code", "kbd", "script", "style")
        is_button = tag == "input" and given.get("type") in ("submit", "button")
        for name in given.keys() & (READ_ATTRIBUTES | ({"value"} if is_button else set())):
            self.note(given[name] or "")

    def handle_endtag(self, tag):
        self.is_literal = False

    def handle_data(self, data):
        if not self.is_literal:
            self.note(data)

    def note(self, text):
        if word := re.search(r"(?<![\w.])[^\W\d_]{2,}", NAMES.sub("", text)):
            line = self.getpos()[0] + text.count("\n", 0, word.start())
            self.found.append((line, f"not marked: {' '.join(text.split())[:70]!r}"))


def tag_faults(token):
    if "|pluralize" in token.contents:
        yield token.lineno, "pluralize knows only English"
    for before, _, text in re.findall(r"""(\S*?)(["'])(.*?)\2""", token.contents):
        is_marked = before.endswith("_(") or (not before and "translate" in token.contents[:14])
        is_style = re.search(r"(date:|time:|class\w*=)$", before) or token.contents[:4] == "now "
        if is_prose(text) and not is_marked and not is_style:
            yield token.lineno, f"not marked: {text!r}"


def template_faults(source):
    faults, left, closing = [], [], ""
    for token in Lexer(source).tokenize():
        tag = token.contents.split()[0] if token.token_type is TokenType.BLOCK else ""
        if token.token_type is TokenType.TEXT:
            left.append("\n" * token.contents.count("\n") if closing else token.contents)
        elif token.token_type is not TokenType.COMMENT:
            faults += tag_faults(token)
            left.append(" ")
        if tag in ("blocktranslate", "comment") or token.contents == "block layout":  # a class
            closing = f"end{tag}"
        elif tag == closing:
            closing = ""
    parser = BareWords()
    parser.feed("".join(left))
    parser.close()
    return sorted(faults + parser.found)


def check(paths, find):
    found = [
        f"{path.relative_to(ROOT)}:{line}: {fault}"
        for path in sorted(paths)
        for line, fault in find(path.read_text(encoding="utf-8"))
    ]
    if found:
        pytest.fail("\n".join(found), pytrace=False)


@pytest.mark.parametrize("package", PACKAGES)
def test_the_text_of_a_package_is_marked(package):
    paths = (ROOT / package).rglob("*.py")
    own = (p for p in paths if "migrations" not in p.parts and not MADE_UP.fullmatch(p.stem))
    check(own, python_faults)


@pytest.mark.parametrize(
    "folder", [".", *sorted(p.name for p in TEMPLATES.iterdir() if p.is_dir())]
)
def test_the_text_of_templates_is_marked(folder):
    check((TEMPLATES / folder).glob("*.*" if folder == "." else "**/*.*"), template_faults)


def test_no_form_shows_a_fields_unmarked_help():
    assert get_resolver().url_patterns  # imports the forms
    forms = [ModelForm]
    for form in forms:
        forms += form.__subclasses__()
    own = [form for form in forms if form.__module__.partition(".")[0] in PACKAGES]
    assert own
    unmarked_help = [
        (form.__name__, field.name)
        for form in own
        if form._meta.model
        for field in form._meta.model._meta.fields
        if field.name in form.base_fields and field.help_text and isinstance(field.help_text, str)
        if form.base_fields[field.name].help_text is field.help_text
    ]
    assert unmarked_help == []


@pytest.mark.parametrize(
    ("source", "faults"),
    [
        ('label = "Rooms"', 1),
        ('told = f"{count} rooms"', 1),
        ('told = " or ".join(names)', 1),
        ('raise Refused("the room is full")', 1),
        ('told = _("Room %(room)s") % {"room": name or "no room"}', 1),
        ('told = _(f"Room {room}")', 1),
        ('told = _("{}".format(room))', 1),
        ("told = f\"{_('Room')}: {room}\"", 1),
        ('def f():\n    a, _ = pair\n    return _("Room")', 1),
        ('def f():\n    """A docstring."""\n    return [_("Room"), [a for a, _ in pairs]]', 0),
        ('told = ngettext("%(n)s room", "%(n)s rooms", n)', 0),
        ('logger.info("The run ended")', 0),
        ('raise RuntimeError("The flow failed.")', 0),
        ('key, page = "room_type", f"office/{name}.html"', 0),
        ('Column("room", aliases=("room number",))', 0),
        ('# not translated: files hold it\nWORDS = (\n    "no limit",\n)', 0),
    ],
)
def test_unmarked_python_is_told_from_the_rest(source, faults):
    assert len(python_faults(source)) == faults


@pytest.mark.parametrize(
    ("source", "faults"),
    [
        ("<p>{{ count }} rooms</p>", 1),
        ("Dear {{ name }},", 1),
        ('<img alt="A plan" class="wide plan">', 1),
        ('{% include "note.html" with text="No rooms" %}', 1),
        ('{{ place|default:"Unplaced" }}', 1),
        ("{{ count|pluralize }}", 1),
        ("<a title=\"{% translate 'All rooms' %}\">{{ place|default:_('No room') }}</a>", 0),
        ("{% blocktranslate %}Dear <b>{{ name }}</b>{% endblocktranslate %}{# A note #}", 0),
        ('<code>fairhall solve</code> Fairhall {{ day|date:"D j M" }}', 0),
    ],
)
def test_unmarked_templates_are_told_from_the_rest(source, faults):
    assert len(template_faults(source)) == faults
