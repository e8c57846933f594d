"""Communities, beside a plain round robin and two other implementations."""
