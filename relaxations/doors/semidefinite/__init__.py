"""The doubly nonnegative relaxation, for any distances, after Oliveira, Wolkowicz and Xu (2018).

A plan is a vector v with a 1 for each truck at its door, and it costs v' C v. The relaxation replaces v v' by a matrix
that is positive semidefinite and has no negative entry.

- `lifting` says what is in v, and what v and v v' must keep to.
- `subspace` projects onto the semidefinite matrices, in two halves if the dock has a mirror image.
- `blocks` projects onto the matrices with the right signs and sums.
- `relaxation` alternates the two, and turns its multipliers into a proof.
- `bound` is the method.
"""
