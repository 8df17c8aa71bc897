"""From a config to a structure with its loads and probes."""
