"""A round in the web application, beside the command line."""
