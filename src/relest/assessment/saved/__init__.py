"""What is saved, and the outcomes that come back from elsewhere."""
