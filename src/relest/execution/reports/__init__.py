"""What a test framework reports of its run, as results."""
