"""Running STImpL pools and their scripts."""
