"""Trucks with time windows, to docks (Daquin et al. 2021)."""
