"""A stochastic program by its scenarios, and a consensus of your own operators."""

from pathlib import Path

import numpy as np
import saddle

path = Path(__file__).parents[2] / "data" / "farmer.cor"

file = saddle.read_problem(path)
result = saddle.solve(file.problem, decompose=True, decomposition=file.decomposition)
acres = result.x[: file.stages.first_stage_variables]
assert np.allclose(acres, [170, 80, 250])


def distance_to(center: float) -> saddle.Function:
    return saddle.Function(
        prox=lambda v, step: (v + step * center) / (1 + step),
        value=lambda x: float(np.sum((x - center) ** 2)) / 2,
    )


blocks = [saddle.ConsensusBlock(distance_to(center)) for center in (1, 2, 6)]
result = saddle.solve(saddle.ConsensusProblem(blocks, g=saddle.functions.l1(3), size=1))
assert np.allclose(result.x, 2, atol=1e-2)
