"""The pages on which staff set the office's rules, in bulk."""
