"""Cross-sections of beams and shells."""
