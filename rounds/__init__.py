"""Terms and their rounds."""
