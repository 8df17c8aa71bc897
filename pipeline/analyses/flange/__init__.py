"""A pinned and bonded steel-composite flange (Astakhov and Sorokina)."""
