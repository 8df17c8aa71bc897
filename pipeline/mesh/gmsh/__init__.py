"""Everything that calls gmsh."""
