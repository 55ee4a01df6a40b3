import numpy as np
import pytest
from matplotlib.path import Path
from scipy.sparse import csgraph, lil_array

from crossdock.problems.doors.floor import shaped_dock

pytestmark = pytest.mark.quick


def walking_distances(floor):
    """Shortest ways over the unit grid, using only steps that lie on the floor or along its walls."""
    outline, size = Path(floor.outline), int(np.max(floor.outline)) + 1
    graph = lil_array((size * size, size * size))
    for x, y in np.ndindex(size, size):
        for dx, dy in ((1, 0), (0, 1)):
            if any(outline.contains_point((x + dx / 2 + dy * aside, y + dy / 2 + dx * aside)) for aside in (-0.1, 0.1)):
                graph[x * size + y, (x + dx) * size + y + dy] = 1
    inbound, outbound = ([int(x * size + y) for x, y in doors] for doors in (floor.inbound, floor.outbound))
    return csgraph.shortest_path(graph, directed=False, indices=inbound)[:, outbound]


@pytest.mark.parametrize("shape", "ILUT")
@pytest.mark.parametrize("counts", [(9, 9), (4, 11), (7, 2), (1, 1)])
@pytest.mark.parametrize("clearance", [0, 2])
def test_distances_are_the_shortest_ways_over_the_floor(shape, counts, clearance):
    floor, distances = shaped_dock(shape, *counts, spacing=2, width=3, clearance=clearance)
    assert distances.shape == counts and len({*floor.inbound, *floor.outbound}) == sum(counts)
    np.testing.assert_array_equal(distances, walking_distances(floor))


def test_the_i_shape_is_the_benchmarks_dock_and_a_u_has_a_wall_in_the_way():
    assert shaped_dock("i", 3, 3, 1, 8)[1].tolist() == [[8, 9, 10], [9, 8, 9], [10, 9, 8]]
    floor, distances = shaped_dock("U", 9, 9, 2, 3)
    assert (distances > floor.rectilinear()).any()
