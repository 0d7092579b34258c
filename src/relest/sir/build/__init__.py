"""Building releases that were written for other machines."""
