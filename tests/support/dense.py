"""Contact pressure by direct solves on a shrinking and growing set of cells."""

import numpy as np


def influence_matrix(compliance, contact, shape):
    """The matrix of one contact, from the response to a unit pressure on each cell of each slice."""
    one, units = compliance.only([contact]), np.eye(shape[0] * shape[1]).reshape(-1, *shape)
    return np.concatenate([one(batch) for batch in np.array_split(units, shape[0])]).reshape(len(units), -1)


def dense_pressure(matrix, gaps, total):
    """Return the pressure, and how many solves it took."""
    touching, scale = np.ones(gaps.size, bool), matrix[0, 0]
    for solves in range(1, 200):
        count = touching.sum()
        system = np.block([[matrix[np.ix_(touching, touching)] / scale, -np.ones((count, 1))], [np.ones(count), 0]])
        solution = np.linalg.solve(system, np.append(-gaps.ravel()[touching] / scale, total))
        pressure = np.zeros(gaps.size)
        pressure[touching] = solution[:-1]
        left = (matrix @ pressure + gaps.ravel()) / scale - solution[-1]
        wanted = np.where(touching, pressure > 0, left < -1e-9 * pressure.max())
        if (wanted == touching).all():
            return pressure.reshape(gaps.shape), solves
        touching = wanted
    raise AssertionError("the dense solve goes round in circles")
