"""Each reason to give no figure, once, for every runner and reader. docs/guards.md describes them for users."""
