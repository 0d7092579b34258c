"""Running tests: one `Runner` interface, one `Result`, and a folder for each kind of runner."""
