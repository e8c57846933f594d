"""Every route of the project, with arguments that name real things."""

from django.urls import URLResolver, get_resolver, reverse


def all_routes(patterns=None, namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            inner = f"{entry.namespace}:" if entry.namespace else namespace
            yield from all_routes(entry.url_patterns, inner)
        else:
            yield namespace + entry.name, entry.pattern


def urls(objects, **arguments):
    """Each route's name and address. `objects` gives the pk for each first part of a path."""
    for name, pattern in all_routes():
        known = arguments | {
            "pk": objects.get(str(pattern).removeprefix("admin/").split("/")[0], 1)
        }
        values = {key: known.get(key, "1") for key in pattern.regex.groupindex}
        if "action" in values:
            values["action"] = "move"
        if name == "office:sheet":
            values["name"] = "by-room"
        yield name, reverse(name, kwargs=values)
