"""What is assessed, and how its tests are run."""
