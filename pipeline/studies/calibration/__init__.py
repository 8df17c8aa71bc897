"""Fitting a lap joint's keys to measured curves."""
