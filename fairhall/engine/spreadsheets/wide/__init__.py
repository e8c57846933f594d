"""Sheets in which one row holds all of a person's answers, as survey tools export them."""
