"""Students share rooms, and care both where they live and with whom."""
