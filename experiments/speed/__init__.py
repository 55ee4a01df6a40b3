"""Benchmarks that are no grid of runs. `python -m crossdock.experiments.speed [sizes] [runner]` prints Markdown."""
