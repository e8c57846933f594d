"""Time, memory and quality beside peers and targets: `python -m benchmarks --help`."""
