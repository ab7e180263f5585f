"""What a model's file says of the part beside its stresses. Each value is tried at the worst node, and one that would
make the answer worse stops it.
"""

import math
import re
from collections.abc import Iterable
from typing import Any

from fatiguedb.engine.questions.single_case import run
from fatiguedb.engine.worksheet import Worksheet
from fatiguedb.errors import FatigueError, attempt, listed, quoted
from fatiguedb.model.case import Case
from fatiguedb.model.catalog import Catalog
from fatiguedb.model.exchange.field import Stated
from fatiguedb.model.keys import KEYS, keys_in
from fatiguedb.model.parsing import parse_value
from fatiguedb.model.result import Result
from fatiguedb.names import name_key
from fatiguedb.numbers import factor_text, split_number

_SAME = 1e-3  # a file rounds its figures
_MOST_WORDS = 30
_SOLVERS_NUMBER = re.compile(r"[0-9]{1,2}")  # a longer one may be a grade


def refuse_worse_than_case(
    catalog: Catalog, stated: Iterable[Stated], case: Case, family: str, at_worst: dict[str, Any], worst: Result
) -> list[str]:
    """`at_worst` is the case that gave `worst`. The notes say what was found harmless."""
    notes = []
    for one in stated:
        values = _temperatures(catalog, one, case) if one.key == "temperature" else one.values
        if one.key == "material":
            values = [name for name in values if not _is_only_family(name, family)]
        is_numbered = one.key == "material" and all(map(_SOLVERS_NUMBER.fullmatch, values))
        if len(values) > (1 if is_numbered else _MOST_WORDS):
            raise _refusal(one, f"{listed(values, 5)}, and a case has one {one.key}", "Export the nodes of each apart.")
        if is_numbered:
            continue
        others = [value for value in values if not _is_given(case, one.key, value)]
        tried = {value: _trial(catalog, at_worst, one, value, case) for value in others}
        # Where the case has one of the file's own values, another may well be worse in a factor that does not govern.
        compared = 1 if len(others) < len(values) else None
        for value, result in sorted(tried.items(), key=lambda pair: _margins(pair[1])):
            pairs = zip(_margins(result)[:compared], _margins(worst), strict=False)
            if any(theirs < own * (1 - _SAME) for theirs, own in pairs):
                raise _worse(one, value, result, worst)
        if others:
            notes.append(f"{quoted(one.heading)} holds {listed(others, 5)}, which would not make the worst node worse.")
    return notes


def _is_only_family(name: str, family: str) -> bool:
    """As a solver's stock Structural Steel is."""
    return (
        re.sub(r"^(structural|mild|(plain|low)?carbon)|alloy$", "", name_key(name).replace("aluminum", "aluminium"))
        == family
    )


def _temperatures(catalog: Catalog, stated: Stated, case: Case) -> list[str]:
    """The hottest, unless the case is as hot, and any frost. A bare one is in the unit that the case writes."""
    unit = _unit_in(str(case.given.get("temperature", "")))
    texts = (text if _unit_in(text) else f"{text} {unit}".strip() for text in stated.values)
    read = {text: _parsed(case, "temperature", text) for text in texts}
    if unreadable := [text for text, value in read.items() if isinstance(value, FatigueError)]:
        return unreadable[:1]
    covered = max(case.values.get("temperature", 0), Worksheet(catalog, case).coefficient("room_temperature_max"))
    coldest, hottest = min(read, key=read.__getitem__), max(read, key=read.__getitem__)
    return [coldest] * (read[coldest] < 0) + [hottest] * (read[hottest] > covered * (1 + _SAME))


def _unit_in(text: str) -> str:
    parts = attempt(lambda: split_number(text))
    return "" if isinstance(parts, FatigueError) else parts[1]


def _parsed(case: Case, key: str, text: str) -> Any:
    return attempt(lambda: parse_value(KEYS[key], text, case.units))


def _is_given(case: Case, key: str, text: str) -> bool:
    given, value = case.values.get(key), _parsed(case, key, text)
    if isinstance(given, float) and isinstance(value, float):
        return math.isclose(given, value, rel_tol=_SAME)
    return given is not None and name_key(str(given)) == name_key(str(value))


def _trial(catalog: Catalog, at_worst: dict[str, Any], stated: Stated, value: str, case: Case) -> Result | FatigueError:
    change: dict[str, Any] = {stated.key: value}
    if stated.key == "material":  # strengths given for another metal would hide this one's
        change = dict.fromkeys(keys_in("Material")) | change
    elif stated.key == "scale" and isinstance(scale := _parsed(case, "scale", value), float):
        # The case's own scale is in the stresses already.
        change = {"scf": max(1, abs(scale / case.values.get("scale", 1))) * case.values.get("scf", 1)}
    return attempt(lambda: run(catalog, "check", at_worst | change, False))


def _margins(result: Result | FatigueError) -> list[float]:
    """The governing one first."""
    if isinstance(result, FatigueError):
        return [-1.0]
    factors = (result.safety_factor, result.fatigue_factor, result.yield_factor)
    return [math.inf if factor is None else factor / result.design_factor for factor in factors]


def _worse(stated: Stated, value: str, result: Result | FatigueError, worst: Result) -> FatigueError:
    if isinstance(result, FatigueError):
        return _refusal(stated, f"{value}, which this case cannot take", f"It would be refused so: {result}")
    remedy = f"Give {stated.key} {quoted(value)}, or export the nodes that it holds for apart."
    if stated.key == "material":
        remedy = f"Give material {quoted(value)} in place of the case's metal, or export its nodes apart."
    elif stated.key == "temperature" and not _unit_in(value):
        remedy += f" If the figure is in kelvin, give '{value} K'."
    change = f" ({factor_text(result.safety_factor)} in place of {factor_text(worst.safety_factor)})"
    is_lower = result.safety_factor < worst.safety_factor * (1 - _SAME)
    return _refusal(stated, f"{value}, which is worse than the case{change * is_lower}", remedy)


def _refusal(stated: Stated, cause: str, remedy: str) -> FatigueError:
    heading = quoted(stated.heading)
    return FatigueError(
        f"{stated.file}: {heading} holds {cause}. {remedy} If the case or the stresses allow for it already, remove "
        f"it or give --keep {heading}."
    )
