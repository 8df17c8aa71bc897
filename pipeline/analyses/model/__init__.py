"""`kind: model`: any mesh with named groups."""
