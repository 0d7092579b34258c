"""What differs between the results of two runs, for `relest diff`."""
