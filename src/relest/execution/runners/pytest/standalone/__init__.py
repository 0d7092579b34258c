"""Scripts for a project's own interpreter, which has no relest. They keep to Python 3.7 and pytest 6."""
