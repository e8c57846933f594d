"""The states of an upload, and moving it from one to the next."""

from typing import Any

from django.db import transaction

from intake.models import Upload, UploadedFile

State = Upload.State
AT_REST = (State.READY, State.REFUSED)
CONFIRMABLE = (State.READY, State.STORING)
BUSY = (State.WAITING, State.STORING)
OPEN = (*BUSY, *AT_REST)
UNCLAIMED = {"lease": None, "lease_ends": None}


@transaction.atomic
def set_state(upload: Upload, state: Upload.State, preview: dict[str, Any]) -> None:
    still_open = Upload.objects.filter(pk=upload.pk, state__in=OPEN)
    fields = {"state": state, "preview": preview, "confirmation": {}, "attempts": 0, **UNCLAIMED}
    if state in OPEN:
        still_open.filter(lease=upload.lease).update(**fields)
    else:
        still_open.update(**fields, mapping={})
        UploadedFile.objects.filter(upload=upload).delete()
    upload.refresh_from_db(fields=[*fields, "mapping"])
