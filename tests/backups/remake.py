"""`python -m tests.backups.remake` makes the stored backup anew, with its expected exports.

Once a release has made it, the backup stays as it is. After a deliberate change to an export,
`--exports-only` renews what is expected of it.
"""

import sys
import tempfile
from pathlib import Path

from tests.backups.installations import FIXTURE, Installation

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        site = Installation(Path(folder))
        if sys.argv[1:] == ["--exports-only"]:
            site.fairhall("restore", FIXTURE)
        else:
            site.call("campus.make")
            site.fairhall("backup", FIXTURE)
        site.call("campus.write_exports", FIXTURE.with_suffix(".exports.zip"))
