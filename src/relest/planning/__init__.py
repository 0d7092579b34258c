"""How many tests are needed, and how representative they are: arrays in, values out."""
