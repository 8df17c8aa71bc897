"""The parts of the validation page. Each has a `TITLE`, and a `text()` that computes it."""
