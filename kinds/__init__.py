"""The web half of each kind of round: its words, charts and exports."""
