import atexit
import gc
import os
import shutil
import tempfile

from fairhall.cli import GC_THRESHOLD

gc.set_threshold(GC_THRESHOLD)  # as in the command

# Tests never touch an installation's own data folder.
os.environ["FAIRHALL_DATA"] = tempfile.mkdtemp(prefix="fairhall-test-")
atexit.register(shutil.rmtree, os.environ["FAIRHALL_DATA"], ignore_errors=True)
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright keeps an event loop in the test's thread

from config.settings import *  # noqa: E402, F403
from config.settings import DATA_FOLDER, DATABASES  # noqa: E402

SOLVER_NICE = 0
DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_FOLDER / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL;PRAGMA synchronous=0"
