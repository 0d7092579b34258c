"""What an object's folder says of its program, pool and faults."""
