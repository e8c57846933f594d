"""Those who apply, and what they ask for."""
