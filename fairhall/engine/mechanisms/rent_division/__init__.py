"""Rent division: rooms, and rents at which nobody would rather have another room."""
