"""M20 without its capacities, which come as lazy rows. A solver's symmetry and dual reductions would spoil it."""

import numpy as np

import crossdock as cd
from crossdock.formulations.doors.blocks import linear_cost, one_door_each, z_sums_to_x_and_y

MODEL = cd.Formulation(linear_cost, one_door_each, z_sums_to_x_and_y)


def overloads(model, problem, lp):
    for side, variables, values in zip(problem.sides, (model.x, model.y), (lp.x, lp.y), strict=True):
        doors = values.argmax(axis=1)
        for door in np.flatnonzero(side.loads(doors) > side.limit).tolist():
            trucks = np.flatnonzero(doors == door).tolist()
            yield sum(variables[truck, door] for truck in trucks) <= len(trucks) - 1
