"""What a subject is, and where it lies."""
