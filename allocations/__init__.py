"""Runs, their results, publications, and who has which bed."""
