"""Communities: students rank them, they score students, and no intake is much the weaker."""
