"""Heuristics for trucks with time windows.

All of them change a `yard` by the `moves`. `methods` and `vns` are those of Daquin et al. (2021), and `search` and
`annealing` are our own. Two trucks are rivals if their windows overlap, so that they cannot share a dock.
"""
