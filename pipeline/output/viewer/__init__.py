"""The `view` command and its window."""
