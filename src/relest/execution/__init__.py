"""Running tests under limits, and what the oracle observes of them."""
