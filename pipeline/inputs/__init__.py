"""Configs, units and the messages for mistakes in them."""
