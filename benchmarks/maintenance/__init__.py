"""What an administrator does to a full database: backups, and requests about personal data."""
