"""Settings, URLs and the `fairhall` command."""

__version__ = "0.1.0"
