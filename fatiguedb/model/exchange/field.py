"""The stresses of a finite-element model, and what a check of them answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fatiguedb.errors import FatigueError, listed
from fatiguedb.model.case import Case
from fatiguedb.model.loads import Floats
from fatiguedb.model.result import ManyResults

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "zx")
Labels = NDArray[np.int64]


class Mesh(NamedTuple):
    nodes: Labels
    points: Floats
    cells: list[tuple[str, Labels]]  # by meshio's name for the kind: rows of places in `points`


class Stated(NamedTuple):
    """What a file says of a case key, beside its stresses."""

    key: str
    file: str
    heading: str
    values: list[str]  # as a case would give them: each word, or the lowest and the highest number
    step: int | None = None  # None: in every step


class Fingerprint(NamedTuple):
    name: str  # without its folder
    sha256: str


@dataclass
class StressField:
    tensors: Floats  # (results, rows, 6); a node may have several rows
    nodes: Labels  # of each row
    steps: Sequence[int]  # of each result; a step may have several increments
    unit: str | None = None  # where the file states one
    points: Floats | None = None  # of each row
    mesh: Mesh | None = None
    is_unsigned: bool = False  # von Mises alone, held as xx
    unrelated: Sequence[str] = ()  # the results' names, where they do not look like steps of one analysis
    notes: list[str] = field(default_factory=list)
    step_names: dict[int, str] = field(default_factory=dict)
    may_be_increments: bool = False  # the steps are times or increments, and the file names no step
    stated: list[Stated] = field(default_factory=list)
    unstressed: int = 0  # nodes of the model for which the file has no stress
    files: list[Fingerprint] = field(default_factory=list)

    def chosen_steps(self, steps: Sequence[int] | None) -> list[int]:
        known = list(dict.fromkeys(self.steps))
        if steps is None and self.unrelated:
            names = listed(f"{number} {name}" for number, name in enumerate(self.unrelated, 1))
            raise FatigueError(
                f"is needed: these results may not be steps of one analysis. Choose from {names}.", "steps"
            )
        wanted = known if steps is None else list(steps)
        if not wanted or any(isinstance(step, bool) or step not in known for step in wanted):
            raise FatigueError(f"must be among {listed(map(str, known))}; steps are numbered from 1.", "steps")
        return [int(step) for step in wanted]


class FieldInputs(NamedTuple):
    """All that a checker needs to get the same answer."""

    files: list[Fingerprint]
    stress_unit: str
    steps: list[int]
    loads: Fingerprint | None
    channels: list[str]  # of the steps, in order
    options: dict[str, Any]  # those given for reading the files
    case: Case


class Place(NamedTuple):
    node: int
    safety_factor: float
    life: float
    coordinates: tuple[float, ...] | None  # in the model's own unit


@dataclass(frozen=True, repr=False)
class FieldResults(ManyResults):
    """The answer of `check_field`: arrays with one entry a node, and the whole result at the worst."""

    node: Labels
    damage: Floats  # over the whole required life; at infinite life, 0 or infinite
    is_bound: NDArray[np.bool_]  # the node was not worked out, and its figures are cautious bounds
    coordinates: Floats | None
    places: list[Place]  # the worst few that lie apart
    multiaxial: str
    unchecked: int = 0  # nodes of the model for which the file has no stress
    _mesh: Any = None
    _inputs: Any = None

    def __repr__(self) -> str:
        return f"{super().__repr__()}\nThe worst is node {self.node[self.worst_index]}; multiaxial {self.multiaxial}."
