"""The factors on stress and on life that a case may give under any method."""

from fatiguedb.engine.worksheet import Worksheet
from fatiguedb.model.keys import VARYING_KEYS


def partial_factor(work: Worksheet, key: str) -> float:
    """The case's own, else the library's default where there is one."""
    factor: float = work.setting(key) if work.has(key) or work.tables.default(key, work.code) else 1.0
    return factor


def life_factor(work: Worksheet) -> float:
    """At constant amplitude, a Miner sum under 1 asks for a life that is longer by as much."""
    is_limited = (work.on_request("damage_limit") or 1) < 1 and not work.has(*VARYING_KEYS)
    return partial_factor(work, "dff") / (work.grant("damage_limit") if is_limited else 1.0)


def peak_factor(work: Worksheet) -> float:
    if (factor := work.number("peak_factor") or 1.0) > 1:
        work.assume(f"The strengths against yield and static failure are divided by the peak factor, {factor:g}.")
    return factor
