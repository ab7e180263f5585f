"""Equivalent and principal stresses beside the components, which show whether the components are complete."""

import re

import numpy as np

from fatiguedb.errors import FatigueError, quoted
from fatiguedb.files.source import OpenFile
from fatiguedb.files.tables.header import is_stress_unit
from fatiguedb.formulas.tensors import principals
from fatiguedb.model.loads import Floats
from fatiguedb.units import unit_for

_KINDS = {
    "mises": re.compile(r"mises|\b(s ?eqv?|svm|vm|eqv|equiv(alent)? stress|vergleichsspannung)\b|^equivalent$"),
    "tresca": re.compile(r"tresca|intensity$|\bs ?int\b"),
    "principal": re.compile(r"princ|hauptspann|^(s|sig|sigma|σ|ps|sp|p) ?[123]$|^s ?(max|min)$|^(major|minor)$"),
}
_NO_STRESS = re.compile(r"strain|dehnung|angle|direction|error|force|moment|^(e|le|pe|ep\w*)\b")
# A solver may average an invariant between elements, which gives more than that of the averaged components.
_ABOVE_PEAK, _ABOVE_PLANE_PEAK, _ABOVE_OWN = 0.2, 0.1, 0.4  # of the components' peak


def invariant_of(heading: str) -> str | None:
    bare = re.sub(r"[(\[](?!von).*", "", heading[:200].casefold())
    words = " ".join(re.findall(r"[^\W_]+", bare))
    return None if _NO_STRESS.search(words) else next((kind for kind, own in _KINDS.items() if own.search(words)), None)


def unit_ratio(own: str | None, components: str | None) -> float:
    """What brings a result to the components' unit. Where either names none, they are taken to share one."""
    if own and components and is_stress_unit(own) and is_stress_unit(components):
        return unit_for(own, "stress").factor / unit_for(components, "stress").factor
    return 1.0


def refuse_higher_invariant(file: OpenFile, heading: str, values: Floats, tensors: Floats) -> None:
    """`tensors` is (results, rows, 6), and `values` may belong to any of its results."""
    if (kind := invariant_of(heading)) is None:
        return
    with np.errstate(all="ignore"):
        highest, lowest, mises = principals(np.nan_to_num(tensors).transpose(2, 0, 1))
    own = {"mises": mises, "tresca": highest - lowest, "principal": np.maximum(highest, -lowest)}[kind].max(axis=0)
    is_whole = np.isfinite(tensors).all(axis=(0, 2))  # a gap has its own refusal
    stated, peak = np.where(is_whole, abs(np.nan_to_num(values)), 0), own.max()
    room = _ABOVE_PEAK if tensors[..., 4:].any() else _ABOVE_PLANE_PEAK
    if (is_higher := (stated > (1 + room) * peak) | (stated > own + _ABOVE_OWN * peak)).any():
        row = np.where(is_higher, stated, 0).argmax()
        raise FatigueError(
            f"{file.place}: {quoted(heading)} is {stated[row]:.4g} where the components give {own[row]:.4g}, so some "
            "are missing, or are of another face, step or unit. Export all six components with it, in one unit."
        )
