"""Steers a rocket of constant thrust to a given height and horizontal speed in the least time."""

import numpy as np
import saddle

steps, thrust = 100, 100
model = saddle.Model()
angle = model.variables(steps, lower=-1.5, upper=1.5)
vx, vy, height = model.variables((3, steps + 1))
time = model.variable(lower=0, start=1)

h = time / steps
model.constrain(np.diff(vx) - np.cos(angle) * thrust * h, lower=0, upper=0)
model.constrain(np.diff(vy) - np.sin(angle) * thrust * h, lower=0, upper=0)
model.constrain(np.diff(height) - (vy[:-1] + vy[1:]) / 2 * h, lower=0, upper=0)
for at_rest in vx[0], vy[0], height[0], vy[-1]:
    model.constrain(at_rest == 0)
model.constrain(height[-1] == 5)
speed = model.constrain(vx[-1] == 45)
model.minimize(time)

result = saddle.solve(model)
print(time.value(result.x), "s, and", -result.y[speed], "s more per m/s")

# The maximum principle makes the tangent of the angle linear in time, and by symmetry odd.
slopes = np.tan(result.x[:steps])
assert result.status == "optimal"
assert slopes[0] > 0
assert np.allclose(slopes, np.linspace(slopes[0], -slopes[0], steps), atol=1e-4)
