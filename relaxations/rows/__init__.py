"""Lower bounds for row layouts.

Let S_k be the trucks at the first k positions. A plan costs the spacing times the sum over k of cut(S_k), the flow
between S_k and the other trucks. From one position to the next, the set grows by at most the number of rows. So a
lower bound on the cut of every set of each size gives a lower bound on the cost, by a shortest path through the sizes.

- `sizes` has that path, and quick bounds on the cuts.
- `enumeration` finds the least cut of each size by trying all sets.
- `relaxed` bounds it by semidefinite relaxations.
- `bound` chooses between the two.
"""
