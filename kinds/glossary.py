"""The words that several kinds of round use, for a reader who is no economist."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

Glossary = list[tuple[StrOrPromise, StrOrPromise]]

POOL = (
    _("Pool"),
    _("A label from your roster that says who may live together, such as women or postgraduates."),
)
PRIORITY = (
    _("Priority"),
    _("A number from your roster that says who goes first. The lowest is the best."),
)
LOTTERY = (
    _("Lottery"),
    _(
        "What an office would otherwise do: applicants pick in an order drawn by chance. It is "
        "tried several times on the same data, for comparison."
    ),
)
EVERY_KIND: Glossary = [
    (_("Mechanism"), _("The procedure that deals out the places. A run is one use of it.")),
    (
        _("Edit, change and version"),
        _(
            "Staff make edits to a result before it is published, and changes afterwards. "
            "Publishing it makes a numbered version, and so does each change."
        ),
    ),
]
