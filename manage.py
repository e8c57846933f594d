#!/usr/bin/env python
"""Django's usual entry point. It takes every command that `fairhall` does."""

import sys

from fairhall.cli import main

if __name__ == "__main__":
    arguments = sys.argv[1:]
    sys.exit(main(["help"] if arguments in ([], ["-h"], ["--help"]) else arguments))
