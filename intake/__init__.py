"""Tables into the database and out again."""
