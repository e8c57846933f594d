"""Making an edit through its pages."""

from tests.support import url


def preview(client, revision, action, **fields):
    return client.get(url("edit", revision, action), {**fields, "preview": ""}, follow=True)


def confirm(client, page, note="A note", **more):
    seen = {"digest": page.context["proposal"].digest, "version": page.context["version"]}
    address = page.wsgi_request.get_full_path()
    return client.post(address, {"note": note, "announce": "yes", **seen, **more}, follow=True)
