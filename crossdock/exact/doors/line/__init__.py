"""The exact method for docks on a line: a dynamic program over nested sets of trucks.

A station is one position on the line, with at most one door of each side. Let S_k be the trucks at the first k
stations. A plan costs a fixed amount plus, for each k, the gap after station k times cut(S_k), the flow between S_k and
the other trucks. What comes after S_k does not depend on how it was reached. So layer k of the program holds each set
once, with the least cost of reaching it.

From the outside in:

- `proof` sets up the passes of `exact.passes`, which have a rising cutoff on the cost.
- `program` is one pass, layer by layer. `outlooks` makes its tables of bounds, and `groups` sorts each layer.
- `expansion` and `destinations` are the kernel that makes a layer from the one before, and `rules` is what it prunes.
- `state` holds the kernel's data. A set has the origins in its low bits, and the destinations above them.

docs/exact.md proves that the rules lose no optimum.
"""
