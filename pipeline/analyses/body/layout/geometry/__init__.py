"""Points, paths and outlines in space, from the places that a config names."""
