"""What a code's curves are not for: too hot a joint, too strong a steel, or a weld on a curve for plain metal."""

import re

from fatiguedb.engine.metal.metal import STEEL, Metal
from fatiguedb.engine.methods.weld.categories import CurveSet
from fatiguedb.engine.worksheet import Worksheet
from fatiguedb.errors import FatigueError
from fatiguedb.model.records.weld import Category, Detail

_SERIES = re.compile(r"(?<![0-9.])([1-8])[0-9]{3}(?![0-9])")


def check_temperature(work: Worksheet, curve_set: CurveSet) -> None:
    limit = (curve_set.metal != STEEL and work.code_rule("max_temperature_aluminium")) or work.code_rule(
        "max_temperature"
    )
    is_stated = work.has("temperature") or work.house_default("temperature") is not None
    if limit and is_stated and (temperature := work.setting("temperature")) > limit.value:
        raise FatigueError(
            f"{work.show(temperature, 'temperature')} is above the {work.show(limit.value, 'temperature')} to which "
            f"the curves of {work.code} are taken to hold ({limit.status}). Use a code for hot service.",
            "temperature",
        )


def has_weld(work: Worksheet) -> bool:
    """A category alone does not say so: the codes class plain metal too."""
    values = work.case.values
    return any(values.get(key) for key in ("welded", "weld_leg", "weld_throat")) and not values.get("unwelded")


def check_scope(work: Worksheet, metal: Metal, category: Category, detail: Detail | None) -> None:
    if has_weld(work) and (detail.unwelded if detail else category.unwelded):
        key, name = ("detail", detail.detail) if detail else ("category", category.category)
        raise FatigueError(
            f"{name} of {work.code} is for metal with no weld, and the case has one. Give the weld's own {key}; "
            "if there is none, give unwelded.",
            key,
        )
    if category.lattice and detail is None:
        raise FatigueError(
            f"{category.category} holds only within a lattice joint's limits. Give the joint's detail instead; "
            "`fatiguedb details lattice` lists them.",
            "category",
        )
    if category.alloy_series and metal.record:
        found = _SERIES.search(metal.record.name)
        if not found or f"{found[1]}000" not in category.alloy_series:
            raise FatigueError(
                f"{category.category} of {work.code} is for alloys of the {' or '.join(category.alloy_series)} series, "
                f"not for {metal.record.name}. Choose another, or check it as parent metal.",
                "category",
            )
    limit, sy = work.code_rule("max_yield_strength"), metal.peek("sy")
    if limit and sy and sy > limit.value:
        raise FatigueError(
            f"{work.show(sy, 'stress')} is above the {work.show(limit.value, 'stress')} that {work.code} covers. "
            "Use a code for such steel, or a category from your own tests.",
            "sy",
        )
