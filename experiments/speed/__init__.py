"""Benchmarks that are no grid of runs.

`python -m crossdock.experiments.speed [sizes] [reading] [limits] [runner]` prints them as Markdown.
"""
