"""The room-blocks mechanism, beside the round robin and the method of the paper."""
