"""Each point's tensor at each instant: the chosen steps themselves, or their sum under load channels."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fatiguedb.engine.fields.increments import is_part_of_a_ramp, refuse_beyond_cycle, refuse_beyond_loads
from fatiguedb.errors import FatigueError, TooLargeError
from fatiguedb.formulas.elementwise import Real
from fatiguedb.model.exchange.field import Labels, StressField

MOST_INSTANTS = 10_000_000
_FEW_INSTANTS = 200
_SUPPORTS = 4000
_FLAT = 1e-12  # of the largest variance


class Paths:
    def __init__(self, tensors: Real, loads: Real | None, scale: float) -> None:
        """`tensors` is (steps, points, 6) and `loads` (instants, steps); `scale` brings them to MPa."""
        self.tensors, self.loads, self.scale = tensors, loads, scale
        self.points, self.instants = tensors.shape[1], len(tensors if loads is None else loads)

    def at(self, rows: slice | Labels, loads: Real | None = None) -> Real:
        """(6, points, instants), under the path's own loads or under others."""
        own = self.tensors[:, rows].transpose(2, 1, 0) * self.scale
        loads = self.loads if loads is None else loads
        return own if loads is None else own @ loads.T

    @cached_property
    def whitened(self) -> tuple[Real, Real, Real]:
        """The loads as centre + signals @ mixing, where the signals are uncorrelated and of unit variance."""
        assert self.loads is not None
        centre, spread = self.loads.mean(axis=0), self.loads.std(axis=0)
        spread = np.where(spread > 1e-12 * abs(centre), spread, np.inf)
        scaled = (self.loads - centre) / spread
        variances, axes = np.linalg.eigh(scaled.T @ scaled / len(scaled))
        kept = variances > _FLAT * variances[-1]
        axes, sizes = axes[:, kept], np.sqrt(variances[kept])
        return centre, scaled @ axes / sizes, sizes[:, None] * axes.T * np.where(np.isinf(spread), 0, spread)

    @cached_property
    def outer_loads(self) -> Real | None:
        """The instants on the outside of the loads' path; the others cannot set the size of one cycle."""
        if self.loads is None or self.instants <= 2:
            return self.loads
        signals = self.whitened[1]
        if signals.shape[1] < 2:
            line = signals[:, 0] if signals.size else np.zeros(1)
            return self.loads[[line.argmin(), line.argmax()]]
        if self.instants <= _FEW_INSTANTS:
            return self.loads
        directions = np.random.default_rng(0).normal(size=(_SUPPORTS, signals.shape[1]))
        return self.loads[np.unique([(signals @ direction).argmax() for direction in directions])]


def make_paths(
    field: StressField, steps: Sequence[int] | None, loads: Real | None, ratio: float | None, scale: float
) -> Paths:
    wanted = field.chosen_steps(steps)
    tensors = _results(field, wanted, last_only=loads is not None or ratio is not None)
    if ratio is not None:
        if loads is not None or len(tensors) > 1:
            raise FatigueError(
                "makes a cycle of one step alone. Choose one with steps, or leave it out.", "stress_ratio"
            )
        if len(places := _places(field, wanted[0])) > 1:
            refuse_beyond_cycle(*_increments(field, places), wanted[0], ratio)
        loads = np.array([[1.0], [ratio]])
    elif field.is_unsigned:
        raise FatigueError(
            "is needed: von Mises alone has no sign, so it gives no mean and cannot be added or subtracted. Give the "
            "ratio, and one step at the peak load; or export the six components.",
            "stress_ratio",
        )
    elif loads is not None:
        if len(loads) > MOST_INSTANTS:
            raise TooLargeError(f"has more than {MOST_INSTANTS:,} instants. Split it and add the damages.", "loads")
        if loads.ndim != 2 or loads.shape[1] != len(tensors) or len(loads) < 2:
            raise FatigueError(
                f"has the shape {loads.shape}, and there are {len(tensors)} steps. Give two or more instants, each a "
                "row with one factor for each step.",
                "loads",
            )
        if not np.isfinite(loads).all():
            raise FatigueError(
                f"has a gap at instant {np.argmin(np.isfinite(loads).all(axis=1)) + 1}. Fill it.", "loads"
            )
        for step, factors in zip(wanted, loads.T, strict=True):
            if len(places := _places(field, step)) > 1:
                refuse_beyond_loads(*_increments(field, places), step, factors)
    elif len(tensors) < 2:
        raise FatigueError(
            "is needed for a single step: 0 from no load, -1 if it reverses. Or give loads.", "stress_ratio"
        )
    elif len(wanted) == 1 and is_part_of_a_ramp(tensors):
        raise FatigueError(
            f"is needed: the increments of step {wanted[0]} only ramp one way, which is no cycle. Give 0 from no load, "
            "-1 if it reverses; or give as steps the two between which the load varies.",
            "stress_ratio",
        )
    elif steps is None and field.may_be_increments and is_part_of_a_ramp(tensors):
        raise FatigueError(
            f"is needed: the file's times or increments only ramp one way, which is no cycle. Give the last, "
            f"{wanted[-1]}, with a ratio; or the two between which the load varies.",
            "steps",
        )
    return Paths(tensors, loads, scale)


def _places(field: StressField, step: int) -> list[int]:
    return [place for place, own in enumerate(field.steps) if own == step]


def _increments(field: StressField, places: list[int]) -> tuple[Real, Real | None]:
    """A step's own, and the result before them."""
    return field.tensors[places], field.tensors[places[0] - 1] if places[0] else None


def _results(field: StressField, steps: Sequence[int], *, last_only: bool) -> Real:
    places = [_places(field, step) for step in steps]
    if any(len(increments) > 1 for increments in places):
        use = "only the last of each step is used" if last_only else "each is an instant"
        field.notes.append(f"The steps have several increments; {use}.")
    order = [place for increments in places for place in (increments[-1:] if last_only else increments)]
    return field.tensors if order == list(range(len(field.tensors))) else field.tensors[order]
