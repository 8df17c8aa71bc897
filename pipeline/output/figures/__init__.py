"""Charts, sketches and pictures of meshes."""
