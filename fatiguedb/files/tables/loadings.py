"""Whether a load's heading says torque, shear or axial, and the case's `loading` that follows from it."""

import re
from typing import Literal

from fatiguedb.errors import FatigueError
from fatiguedb.files.tables.header import Column
from fatiguedb.files.tables.meanings import words_of
from fatiguedb.units import find_unit

Kind = Literal["torque", "shear", "axial", "normal"]

_NO_PART = r"(?! ?(arm|link|rod|stud|wall|connector|plate|tab|web|tube|stütze))"  # as in 'Torque arm'
_IN_HEADING: dict[Kind, re.Pattern[str]] = {
    "torque": re.compile(rf"(torque|torq\b|\btr?q\b|drehmoment|(torsion(al|s)?|twisting) ?moment){_NO_PART}"),
    "shear": re.compile(rf"(shear(ing)?|torsion|schub|\bscher|\btau|τ|\b[sσ] ?(xy|yz|zx|xz)\b){_NO_PART}"),
    # An axial strain or gauge tells only of its direction.
    "axial": re.compile(
        r"(?<!bi)(?<!tri)(?<!multi)axial(?! ?(strain|gau?ge|dehn))|thrust|(normal|längs|zug) ?(force|kraft)"
    ),
    "normal": re.compile(r"bending|biege|\bnormal|mises|equivalent|principal"),
}
# A title may name the load on the machine, and the column some stress that it causes.
_MEASURE = r" ?(stress|spectrum|histor|range|amplitude|cycles|spannung|kollektiv)"
_IN_TITLE: dict[Kind, re.Pattern[str]] = {
    "torque": re.compile(rf"(torque|drehmoment){_MEASURE}"),
    "shear": re.compile(rf"(shear|torsion(al|s)?|schub){_MEASURE}"),
    "axial": re.compile(rf"\baxial{_MEASURE}"),
    "normal": _IN_HEADING["normal"],
}
_DENIAL = re.compile(r"\b(no|not|without|zero|ohne|keine?)\b|negl[ei]|ignor|exclud|vernachl")
_TORQUE_SYMBOLS = frozenset({"t", "mt", "m t", "md", "m d"})
_LONGEST_TITLE = 50  # lines


def _measures(unit: str | None) -> str | None:
    return found.dimension if (found := find_unit(unit or "")) else None


def kind_of(column: Column, title: list[str] | None = None) -> Kind | None:
    """By the heading, else by the lines of the title. Text that names several kinds says nothing."""
    words, is_moment = words_of(column), _measures(column.unit) == "moment"
    found = [kind for kind, pattern in _IN_HEADING.items() if pattern.search(words)]
    if not found and words in _TORQUE_SYMBOLS and is_moment:
        return "torque"
    if not found:
        lines = [words_of(Column(0, line, None, None)) for line in (title or [])[:_LONGEST_TITLE]]
        lines = [line for line in lines if not _DENIAL.search(line)]
        patterns = _IN_HEADING if _measures(column.unit) in {"moment", "force"} else _IN_TITLE
        found = [kind for kind, pattern in patterns.items() if any(map(pattern.search, lines))]
    if "normal" in found and ("torque" in found or "shear" in found or re.search("bending|biege", words)):
        return "normal"
    return "torque" if found[:1] == ["shear"] and is_moment else next(iter(found), None)


def scale_remedy(kind: Kind | None, unit: str | None) -> str:
    if kind in {"torque", "shear"}:
        return "Give --loading torsion and --scale, the shear stress for each unit of it"
    torque = " (for a torque the shear stress, with --loading torsion)" * (kind is None and _measures(unit) == "moment")
    return f"Give --scale, the stress for each unit of it{torque}"


def loading_for(kind: Kind | None, stated: object, subject: str, way_out: str, *, is_load: bool) -> str | None:
    """The `loading` that the case lacks. What a torque or a shear force does to the part, only the user can say."""
    if kind == "axial":
        return None if stated else "axial"
    if kind not in {"torque", "shear"} or str(stated).strip().casefold() in {"torsion", "shear"}:
        return None
    is_load = is_load or kind == "torque"
    if not (stated or is_load):
        return "torsion"
    what = "a shear stress" if not is_load else "a torque" if kind == "torque" else "a shear load"
    scale = ", with a --scale that gives the shear stress" * is_load
    raise FatigueError(
        f"{subject} is {what}, and would be judged as a normal stress. Give --loading torsion{scale}. "
        f"Only if the stress in this part is a normal one, as in a gear's tooth, {way_out}."
    )


def loading_note(column: str, loading: str) -> str:
    return f"The loading is {loading}, by what the file says of {column}."
