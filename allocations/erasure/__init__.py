"""Erasing a person and anonymising a term: the one exception to immutability."""
