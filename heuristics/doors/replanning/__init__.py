"""The search for a dock on which only a few trucks may move.

- `annealing` is the kernel. It is that of the plain search, with one more price, on the moves beyond the limit.
- `run` carries out one run with it, and chooses the runs.
"""
