import logging
import re

_TOKEN = re.compile(r"(link(?:/|%2F))[\w%:-]{20,}", re.IGNORECASE)


class HideLinkTokens(logging.Filter):
    """Errors are logged with their path, and the path of a link signs its reader in."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = _hidden(record.getMessage()), None
        if record.exc_info:
            record.exc_text = _hidden(logging.Formatter().formatException(record.exc_info))
        return True


def _hidden(text: str) -> str:
    return _TOKEN.sub(r"\1[hidden]", text)
