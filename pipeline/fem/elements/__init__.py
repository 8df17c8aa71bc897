"""Element blocks: all the elements of one type and section, computed in one batch."""
