"""Heuristics for trucks that may wait.

`board` holds the doors' queues and works out the starts that follow from them, and `freight` passes a change on to the
other doors. `annealing` changes the queues, and `search` decides how long and how hot each run is. `fcfs` is the first
plan.
"""
