"""Heuristics for trucks with time windows."""
