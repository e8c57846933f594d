"""Which table a sheet holds and what its columns mean, as guessed or as staff say."""
