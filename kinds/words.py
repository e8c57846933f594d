"""Phrases that several kinds of round use."""

from collections.abc import Mapping
from typing import Any

from django.contrib.humanize.templatetags.humanize import ordinal
from django.utils.text import get_text_list
from django.utils.translation import gettext as _


def choice_label(place: int) -> str:
    return _("%(place)s choice") % {"place": ordinal(place)}


def waitlist_label(place: int) -> str:
    return _("%(place)s on the waitlist") % {"place": ordinal(place)}


def gone_choices(details: Mapping[str, Any]) -> str:
    """What an applicant must know to make sense of the numbering of their choices."""
    if not details["gone"]:
        return ""
    told = _("An earlier round had taken %(choices)s, so your list is counted without that.")
    return told % {"choices": get_text_list(details["gone"], _("and"))}
