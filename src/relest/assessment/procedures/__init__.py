"""How tests are chosen, and what is made of their outcomes."""
