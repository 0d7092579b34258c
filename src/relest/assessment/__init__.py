"""Assessing one program: run only the tests that a technique picks, and say how reliable it is."""
