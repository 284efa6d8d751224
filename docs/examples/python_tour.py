"""The snippets of docs/python.md."""

import cvxpy as cp
import numpy as np
import saddle
import scipy.sparse as sp

qp = saddle.QuadraticProgram(
    P=sp.csc_array([[2.0, 1.0], [1.0, 2.0]]),
    q=[0, -9],
    A=sp.csc_array([[1.0, 2.0]]),
    u=[3],
    lb=[0, 0],
)
result = saddle.solve(qp)
print(result.status, result.x)  # optimal, near [0, 1.5]
assert result.status == "optimal"
assert np.allclose(result.x, [0, 1.5], atol=1e-6)

solver = saddle.Solver(qp, method="admm", tol=1e-8, admm={"relaxation": 1.5})
solver.solve()
solver.update(u=[2])
result = solver.solve()  # starts from the last answer
assert np.allclose(result.x, [0, 1], atol=1e-6)

# minimize t subject to ‖(3, 4)‖ ≤ t
cone = saddle.ConeProgram(
    q=[1], G=[[1], [0], [0]], h=[0, 3, 4], cones=[saddle.Cone.second_order(3)]
)
assert np.isclose(saddle.solve(cone).objective, 5)

X, labels = np.array([[0.5, 2], [1, -1], [3, 0.5], [-1, -2]]), [1, 0, 1, 0]
model = saddle.fit(saddle.Dataset(X, labels), loss="logistic", l2=0.01).model
assert list(model.predict(X)) == labels

x = cp.Variable(3)
budget = cp.sum(x) == 1
problem = cp.Problem(cp.Maximize(cp.sum(cp.entr(x))), [budget])
problem.solve(solver=saddle.cvxpy.Saddle(method="interior-point"), tol=1e-9)
print(x.value, budget.dual_value)
assert np.allclose(x.value, 1 / 3, atol=1e-4)
assert np.isclose(budget.dual_value, np.log(3) - 1, atol=1e-4)
