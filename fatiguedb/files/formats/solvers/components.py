"""Stress components by their names, and rows of them put together as steps."""

import re
from collections.abc import Sequence

import numpy as np

from fatiguedb.errors import FatigueError, listed
from fatiguedb.files.source import OpenFile
from fatiguedb.model.exchange.field import COMPONENTS, Labels
from fatiguedb.model.loads import Floats

MISES = "mises"
_AXES = {"1": "x", "2": "y", "3": "z"}
_PREFIX = r"(?:s\.?)?(?:s|sig|sigma|σ|t|tau|τ|(?:normal|shear|cauchy)?stress)"
_COMPONENT = re.compile(
    rf"{_PREFIX}?([xyz]{{2}})|{_PREFIX}([xyz]|[123]{{2}})|([xyz]{{1,2}})(?:normal|shear)(?:stress)?"
)
_MISES = re.compile(r"(?:s\.?)?(?:s|stress)?(?:vonmises|mises|seqv|eqv|vm|von|equivalent(?:vonmises)?)(?:stress)?")


def component_of(name: str) -> str | None:
    """One of COMPONENTS, or MISES."""
    key = re.sub(r"[\s_:()\-]", "", name.casefold().removeprefix("solid."))
    if match := _COMPONENT.fullmatch(key):
        axes = "".join(_AXES.get(axis, axis) for axis in match[1] or match[2] or match[3])
        pair = axes * 2 if len(axes) == 1 else axes
        return pair if pair in COMPONENTS else pair[::-1]
    return MISES if _MISES.fullmatch(key) else None


def as_tensors(file: OpenFile, columns: dict[str, Floats], *, may_be_plane: bool) -> tuple[Floats, bool]:
    """(rows, 6), and whether it is von Mises alone."""
    missing = [name for name in COMPONENTS if name not in columns]
    size = len(next(iter(columns.values()), ()))
    if list(columns) == [MISES]:
        if (columns[MISES] < 0).any():
            raise FatigueError(f"{file.place}: its von Mises stress is signed. Export the six components.")
        columns = {"xx": columns[MISES]}
    elif may_be_plane and missing in (["yz", "zx"], ["zz", "yz", "zx"]):
        if (
            note := f"There is no {listed(missing)}, so the model is taken as plane and they as zero."
        ) not in file.notes:
            file.notes.append(note)
    elif missing:
        raise FatigueError(
            f"{file.place}: no stress is named as {listed(missing)}. Export all six components, under headings such as "
            "SX, SY, SZ, SXY, SYZ and SXZ; one called only 'Normal Stress' does not say its direction."
        )
    return np.stack([columns.get(name, np.zeros(size)) for name in COMPONENTS], axis=1), len(missing) == 6


def stacked(file: OpenFile, steps: Sequence[tuple[Labels, Floats]]) -> tuple[Labels, Floats]:
    """Each step's rows in the order of the first. A node's repeats are matched in the order in which they stand."""
    if not steps or not len(steps[0][0]):
        raise FatigueError(f"{file.place}: it holds no stresses at nodes. Ask the solver for them, and export again.")
    nodes, tensors = steps[0][0], np.empty((len(steps), *steps[0][1].shape))
    for place, (own, values) in enumerate(steps):
        if np.array_equal(own, nodes):
            tensors[place] = values
        elif np.array_equal(np.sort(own), np.sort(nodes)):
            tensors[place, nodes.argsort(kind="stable")] = values[own.argsort(kind="stable")]
        else:
            raise FatigueError(
                f"{file.place}: result {place + 1} has other nodes than the first, or is cut short. Export the same "
                "nodes for every step."
            )
    return nodes, tensors
