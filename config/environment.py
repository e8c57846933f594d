"""What an installation keeps on its own disk."""

import os
import secrets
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
