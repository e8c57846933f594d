"""Running an installation: its commands, web server, worker, backups and demo."""
