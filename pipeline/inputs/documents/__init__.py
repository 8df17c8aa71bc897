"""A config's YAML files, read into plain data that remembers where each key stood."""
