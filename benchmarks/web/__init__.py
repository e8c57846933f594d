"""The road through the web application, beside the command line."""
