"""An installation's address, and what it keeps on its own disk."""

import os
import re
import secrets
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    folder = Path(os.environ.get("FAIRHALL_DATA") or user_data_path("fairhall")).expanduser()
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    if os.environ.get("FAIRHALL_DEMO"):
        folder /= "demo"
        folder.mkdir(exist_ok=True, mode=0o700)
    return folder.resolve()


def public_url() -> str:
    url = (os.environ.get("FAIRHALL_URL") or "http://127.0.0.1:8000").rstrip("/")
    if not re.fullmatch(r"https?://[^/?#@\s]+", url):
        sys.exit(
            f'FAIRHALL_URL is "{url}". Give a scheme and a host with no path, '
            "such as https://housing.example.edu."
        )
    return url


def secret_key(folder: Path) -> str:
    """The key in `folder`, made on first use."""
    path = folder / "secret-key"
    if not path.exists():
        # Linking a finished file means that two processes starting at once agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()
