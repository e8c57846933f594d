"""From the bytes of a file to the cells of its sheets, in each format that is read."""
