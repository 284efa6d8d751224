"""The point of the unit disc that is nearest to (3, 4), by callbacks and through SciPy."""

import numpy as np
import saddle
from scipy.optimize import NonlinearConstraint, minimize

target = np.array([3.0, 4.0])
problem = saddle.NonlinearProgram(
    variables=2,
    objective=lambda x: np.sum((x - target) ** 2),
    gradient=lambda x: 2 * (x - target),
    constraints=lambda x: [x @ x],
    jacobian=lambda x: 2 * x,
    u=[1],
)
result = saddle.solve(problem, start={"x": [0, 0]})
assert np.allclose(result.x, [0.6, 0.8], atol=1e-5)
assert np.allclose(result.y, [4], atol=1e-4)

disc = NonlinearConstraint(lambda x: x @ x, -np.inf, 1)
found = minimize(problem.objective, [0, 0], method=saddle.minimize, constraints=disc)
assert found.success
assert np.allclose(found.x, [0.6, 0.8], atol=1e-5)
assert np.allclose(found.v[0], [4], atol=1e-4)
