"""From a subject's description to its builds, its pool and its fault matrix."""
