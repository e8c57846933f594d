import re
from pathlib import Path

TEMPLATES = Path(__file__).parents[1] / "templates"


def test_a_form_that_can_show_errors_posts_to_an_address_without_a_fragment():
    """With a fragment, as after the skip link, browsers do not focus the error summary."""
    forms = [
        (path.name, form)
        for path in TEMPLATES.rglob("*.html")
        for form in re.findall(r"<form\b[^>]*>", path.read_text())
        if 'method="post"' in form and "novalidate" in form
    ]
    assert len(forms) > 20
    assert [name for name, form in forms if " action=" not in form] == []
