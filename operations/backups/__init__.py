"""Everything stored, in one file that either database and every later release can restore."""
