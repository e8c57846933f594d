"""The `fairhall` command, made to stand still at a chosen call so that a test can strike there.

TEST_TRAP is `before` or `after`, then a function's dotted name. The process that reaches it writes
its ID to the file `caught`, and waits for the file `released`.
"""

import os
import pkgutil
import sys
import time
from pathlib import Path

import django

from fairhall.cli import main


def stand_still():
    Path("catching").write_text(str(os.getpid()))
    Path("catching").rename("caught")
    while not Path("released").exists():
        time.sleep(0.05)


def set_trap(when, path):
    owner, _, name = path.rpartition(".")
    owner = pkgutil.resolve_name(owner)
    original = getattr(owner, name)

    def trapped(*args, **kwargs):
        if when == "before":
            stand_still()
        result = original(*args, **kwargs)
        if when == "after":
            stand_still()
        return result

    setattr(owner, name, trapped)


trap = os.environ.get("TEST_TRAP", "").split()
if __name__ == "__main__":
    django.setup()
    if trap:
        set_trap(*trap)
    sys.exit(main())
elif __name__ == "__mp_main__" and trap and trap[1].startswith("allocations.solver."):
    set_trap(*trap)  # this is a worker's child, which runs its parent's main module again
