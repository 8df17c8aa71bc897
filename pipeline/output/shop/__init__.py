"""Workbooks and drawings for the shop floor."""
