"""Two plates joined by a layer in shear, in two dimensions (Kurennov, 2005)."""
