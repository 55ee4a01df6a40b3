"""Matheuristics: searches whose steps are exact methods."""
