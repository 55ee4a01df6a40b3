"""Trucks that may wait: a door and a start for each (Yang et al. 2026)."""
