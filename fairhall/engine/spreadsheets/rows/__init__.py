"""From the rows of a sheet whose columns are understood to a typed table."""
