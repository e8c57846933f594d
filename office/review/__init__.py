"""What the pictures of a result show, worked out from its snapshot and placements."""
