"""The shared-rooms mechanisms, beside the lottery and the paper's algorithm."""
