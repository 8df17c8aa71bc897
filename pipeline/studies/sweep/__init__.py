"""One config, run for many values of its keys."""
