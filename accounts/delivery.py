"""Hands waiting mail to the mail server, at least once each."""

import smtplib
from contextlib import suppress
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.core.validators import validate_email
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Mail

LEASE = timedelta(seconds=5 * settings.LEASE_SECONDS)  # far more than a message's timeouts
FIRST_PAUSE = timedelta(seconds=settings.MAIL_PAUSE_SECONDS)
MOST_ATTEMPTS = 10  # the pause doubles, so these span about four hours
LONGEST_OUTAGE_PAUSE = timedelta(minutes=10)


class MailServerDown(Exception):
    """The server takes no mail at all, which is no message's fault."""


def due() -> QuerySet[Mail]:
    return Mail.objects.filter(state=Mail.State.WAITING, due_at__lte=timezone.now())


def send_due_mail() -> None:
    try:
        while due().exists():
            connection = _connect()
            try:
                _send_while_connected(connection)
            finally:
                with suppress(OSError):
                    connection.close()
    except MailServerDown as outage:
        _wait_out(outage)


def _connect() -> BaseEmailBackend:
    connection: BaseEmailBackend = get_connection()
    try:
        connection.open()
    except OSError as error:  # smtplib's errors are among these
        raise MailServerDown(_reason(error)) from error
    except UnicodeError as error:  # its own text would quote from the password
        raise MailServerDown(_("EMAIL_URL has a character that SMTP cannot carry")) from error
    return connection


def _send_while_connected(connection: BaseEmailBackend) -> None:
    fresh = True
    while mail := _claim():
        try:
            validate_email(mail.to)
            connection.send_messages([_message(mail)])
        except (ValidationError, ValueError):
            _fail(mail, _("This is not a usable e-mail address. Correct it, and send again."))
            continue
        except smtplib.SMTPSenderRefused as error:
            _update(mail, due_at=timezone.now(), attempts=mail.attempts - 1)
            if fresh:
                raise MailServerDown(_reason(error)) from error
            return  # many servers take only so many messages on one connection
        except OSError as error:
            _record_fault(mail, error)
            if _reply(error)[0] in (None, 421):  # the connection is gone
                return
        else:
            _update(mail, state=Mail.State.SENT, sent_at=timezone.now(), body="", error="")
        fresh = False


def _claim() -> Mail | None:
    """Take the next mail by moving it into the future. If this worker dies, it falls due again."""
    while mail := due().order_by("-urgent", "due_at", "pk").first():
        mail.attempts += 1
        if due().filter(pk=mail.pk).update(due_at=timezone.now() + LEASE, attempts=mail.attempts):
            return mail
    return None


def _message(mail: Mail) -> EmailMessage:
    # A mail that is sent twice keeps its ID, so that mailboxes can show it once.
    name = f"{mail.pk}.{mail.created_at.timestamp()}@{urlsplit(settings.PUBLIC_URL).hostname}"
    headers = {"Message-ID": f"<{name}>", "Auto-Submitted": "auto-generated"}
    return EmailMessage(mail.subject, mail.body, to=[mail.to], headers=headers)


def _record_fault(mail: Mail, error: OSError) -> None:
    code, told = _reply(error)[0], {"reason": _reason(error), "attempts": mail.attempts}
    if code and code >= 500:
        _fail(mail, _("The mail server refused it (%(reason)s).") % told)
    elif mail.attempts >= MOST_ATTEMPTS:
        _fail(mail, _("The mail server did not take it in %(attempts)d tries (%(reason)s).") % told)
    else:
        _update(
            mail,
            due_at=timezone.now() + FIRST_PAUSE * 2 ** (mail.attempts - 1),
            error=_("The mail server did not take it (%(reason)s). It will be tried again.") % told,
        )


def _wait_out(outage: MailServerDown) -> None:
    """Put off all due mail, for longer as the outage lasts, and never give up on it."""
    now = timezone.now()
    newest = due().order_by("-created_at").values_list("created_at", flat=True).first() or now
    pause = min(max((now - newest) / 2, FIRST_PAUSE), LONGEST_OUTAGE_PAUSE)
    told = _("The mail server is taking no mail (%(reason)s). It will be tried again.")
    due().update(due_at=now + pause, error=told % {"reason": outage})


def _fail(mail: Mail, error: str) -> None:
    _update(mail, state=Mail.State.FAILED, error=error)


def _update(mail: Mail, **fields: Any) -> None:
    Mail.objects.filter(pk=mail.pk, state=Mail.State.WAITING).update(**fields)


def _reply(error: OSError) -> tuple[int | None, bytes | str]:
    """The server's code, if it answered, and the words for what went wrong."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return next(iter(error.recipients.values()))
    if isinstance(error, smtplib.SMTPResponseException):
        return error.smtp_code, error.smtp_error
    return None, error.strerror or str(error)


def _reason(error: OSError) -> str:
    code, words = _reply(error)
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    return " ".join(f"{code or ''} {text}".replace("\0", "").split())[:300]
