"""Heuristics for routing and scheduling."""
