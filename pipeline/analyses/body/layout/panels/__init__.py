"""Panels as built: their plies, cut-outs, joint lines and measured gaps."""
