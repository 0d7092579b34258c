"""From a name or a path to a subject of the right kind."""
