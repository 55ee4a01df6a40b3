"""`search` for flexible docks. It is the search for doors, with two additions.

A destination that may split has a slot for each door that it may have. While a run anneals, each slot in use is a truck
with flows of its own, and the flows are shared anew several times a run. A door for either direction is closed to one
side while the other has a truck at it, and two such doors can exchange their trucks and directions.

- `slots` turns a plan into such trucks, and back.
- `seating` finds doors and directions to start from.
- `annealing` is the kernel, and `run` one run of it.
- `dock` and `method` put them in the place of those for plain docks.
"""
