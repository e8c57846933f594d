"""Staff pages that only some kinds of round have."""
