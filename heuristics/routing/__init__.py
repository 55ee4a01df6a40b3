"""Heuristics for routing and scheduling.

All of them hold a plan as two `tours`, and price it with the `decoder`. `search`, `island` and `annealing` are our own
method. `methods`, `genetic` and `tabu` are those of Yazdani et al. (2017), whose section numbers are given.
"""
