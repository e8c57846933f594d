"""Where the Django apps, templates and static files are: in a checkout, or inside this package.

Stored tasks, sessions and migrations name the apps by their top-level names. The wheel keeps them
in `_site/`, which only Fairhall's own processes put on the path, so they clash with nothing else.
"""

import os
import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
FOLDER = _PACKAGE / "_site" if (_PACKAGE / "_site").is_dir() else _PACKAGE.parent


def activate() -> None:
    """Makes the apps importable, ahead of any module of the same name, and names the settings."""
    sys.path.insert(0, str(FOLDER))
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
