"""Benchmarks that are no grid of runs.

`python -m benchmarks [sizes] [reading] [limits] [runner]` prints them as Markdown.
"""
