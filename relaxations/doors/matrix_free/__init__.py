"""The LP relaxations of the built-in blocks, solved without their matrix.

Every row of those blocks is a sum of z along some of its axes, plus a multiple of an x or a y. So a first-order method
needs only z and the duals, and one pass over z is an iteration.

- `rows` is such a family of rows as an operation on arrays, and `blocks` has each block's families.
- `proof` turns any duals into a lower bound, in double precision. Nothing else has to be exact.
- `tables` scales the LP, and folds it along the dock's mirror. `iteration` is the kernel, in single precision.
- `method` restarts the kernel, and decides when the bound is near enough to the LP's optimum.

Every array has the four axes (m, i, j, n) of z, with a length of 1 along those that it does not depend on. The
destinations come last because the kernel takes eight of them at once.
"""
