"""Cells to typed tables with located faults, and safe writing. Knows no Django and no housing."""
