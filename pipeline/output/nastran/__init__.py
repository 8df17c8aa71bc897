"""A body as a Nastran deck, with each screw as a bush."""
