"""The forms of staff's pages, one file for each group of pages."""
