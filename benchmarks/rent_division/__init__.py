"""Rent division at two sizes, and beside two linear programs."""
