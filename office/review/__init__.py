"""What the tabs of the review page show, worked out from its snapshot and placements."""
