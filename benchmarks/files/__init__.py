"""Reading files: ordinary ones, awkward ones, and those past a limit."""
