"""Run where only the wheel is installed: it solves a CVXPY problem on its own libraries."""

import re
from importlib.metadata import files
from pathlib import Path

import cvxpy as cp
import saddle

X = cp.Variable((2, 2), PSD=True)
value = cp.Problem(cp.Minimize(cp.trace(X)), [X[0, 1] == 3]).solve(solver=saddle.cvxpy.Saddle())
assert abs(value - 6) < 1e-5, value

loaded = set(re.findall(r"/\S+\.so\S*", Path("/proc/self/maps").read_text()))
numerical = {p for p in loaded if re.search("blas|lapack|cholmod|suitesparse|metis|amd\\b", p)}
assert any("saddle.libs/libcholmod" in path for path in numerical), numerical
assert all("site-packages" in path for path in numerical), numerical
assert any("licenses/bundled/libcholmod" in str(file) for file in files("saddle"))
