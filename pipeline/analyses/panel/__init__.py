"""One panel in a pinned frame, racked in shear."""
