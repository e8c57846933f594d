"""A crowd of students on a real server, while a large run is being solved."""
