"""The questions from which each kind of round builds its form."""
