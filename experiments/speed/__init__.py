"""Benchmarks that are no grid of runs.

`python -m crossdock.experiments.speed [sizes] [limits] [runner]` prints them as Markdown.
"""
