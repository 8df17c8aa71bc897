"""Bonded, fastened and hybrid lap joints, from closed forms to a solid model at failure."""
