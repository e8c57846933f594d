"""Django's configuration: settings, URLs, sessions and the cache's table."""
