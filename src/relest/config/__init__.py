"""The study's settings: their schema, and how they are checked."""
