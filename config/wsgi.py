"""Django's usual name for `fairhall.wsgi`, in a checkout."""

from fairhall.wsgi import application

__all__ = ["application"]
