"""Benchmarks that are no grid of runs.

`python -m benchmarks [start_up] [sizes] [shifts] [reading] [limits] [runner]` prints them as Markdown.
"""
