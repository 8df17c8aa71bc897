"""Statics, load paths and modes, and what each reports."""
