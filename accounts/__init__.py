"""Users, their roles, and the ways to sign in."""
