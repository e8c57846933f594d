"""The mathematics, and the tables that each kind of round reads. No Django and no files."""
