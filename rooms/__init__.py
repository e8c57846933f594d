"""Rooms, and their beds in each term."""
