"""Whether the increments of a step are a cycle, or only the solver's way to the step's load."""

import numpy as np

from fatiguedb.errors import FatigueError
from fatiguedb.formulas.elementwise import TINY, Real
from fatiguedb.formulas.tensors import FROBENIUS

_CLEARLY = 0.05  # of the stress in question
_UNLOADED = 0.01  # of the last increment's stress


def _sizes(tensors: Real) -> Real:
    return np.linalg.norm(tensors @ FROBENIUS, axis=-1)


def _go_one_way(increments: Real) -> bool:
    """Judged at the point that travels furthest: others may unload a little, as a contact closes or a notch yields."""
    furthest = np.max([_sizes(one - increments[0]) for one in increments], axis=0).argmax()
    travel = _sizes(increments[:, furthest] - increments[0, furthest])
    return bool((np.maximum.accumulate(travel) - travel).max() <= _CLEARLY * travel.max())


def is_part_of_a_ramp(increments: Real) -> bool:
    """A ramp that starts unloaded is whole, and is half of the cycle from no load."""
    return bool(_sizes(increments[0]).max() > _UNLOADED * _sizes(increments[-1]).max()) and _go_one_way(increments)


def refuse_beyond_cycle(increments: Real, step: int, ratio: float) -> None:
    """The last increment and a ratio make the cycle, so no other may lie outside it."""
    last = increments[-1]
    peak = _sizes(last).max() + TINY
    heights = np.array([_sizes(one).max() for one in increments]) / peak
    shares = np.array([np.vdot(one, last) for one in increments]) / (np.vdot(last, last) + TINY)
    if heights.max() > 1 + _CLEARLY:
        cause = f"increment {heights.argmax() + 1} is clearly higher"
    elif shares.min() < min(ratio, 0) - _CLEARLY:
        cause = f"increment {shares.argmin() + 1} is reversed beyond that ratio"
    else:
        return
    remedy = (
        "Leave it out and give as steps the two between which the load varies; or give loads, which scale the end of "
        "each step alone."
        if is_part_of_a_ramp(increments)
        else "Leave it out, and the increments are the instants."
    )
    raise FatigueError(
        f"would make a cycle of the last increment of step {step}, but {cause}. {remedy}", "stress_ratio"
    )
