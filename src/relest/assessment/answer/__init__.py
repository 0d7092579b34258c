"""What `assess` and `certify` write for continuous integration: a Markdown summary and a page."""
