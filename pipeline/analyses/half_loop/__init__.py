"""The half-loop end fitting of a wound lattice rib (Kharkiv Aviation Institute, 2012)."""
