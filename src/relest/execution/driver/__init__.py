"""The C program that starts each test under limits, and the runner's side of talking to it."""
