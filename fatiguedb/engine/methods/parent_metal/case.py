"""What the methods for parent metal read of a case, and the changes to it that they suggest."""

import math
from collections.abc import Iterable, Iterator

from fatiguedb.engine.loads.stresses import AXIAL_KEYS, SHEAR_KEYS, has_shear, implied_loading
from fatiguedb.engine.metal.metal import Metal
from fatiguedb.engine.methods.method import CAUTIOUS_SIZE, COMMON_KEYS, Change
from fatiguedb.engine.methods.parent_metal.marin import size_row
from fatiguedb.engine.notches.geometry import STEPPED
from fatiguedb.engine.parts.factors import partial_factor
from fatiguedb.engine.parts.part import Part
from fatiguedb.engine.rules.decision import Decision
from fatiguedb.engine.worksheet import Worksheet
from fatiguedb.errors import FatigueError
from fatiguedb.formulas.stress_life import surface_factor
from fatiguedb.model.keys import FORCE_KEYS, SHAFT_LOAD_KEYS, VARYING_KEYS, keys_in
from fatiguedb.model.vocabulary import PARENT_CODE, MethodName
from fatiguedb.numbers import figures
from fatiguedb.units import from_internal, unit_name

PARENT_KEYS = (
    COMMON_KEYS
    | keys_in("Material", "Part", "Notch", "Overrides", "Force", "Geometry", "Surface treatment")
    | {"criterion", "load_line"}
)


def parent_objection(work: Worksheet, decision: Decision) -> str | None:
    if decision.welded:
        return "a weld is judged by its category's curve. Use detail-category"
    if work.code != PARENT_CODE:
        return f"{work.code} has a method of its own. Use component-strength"
    if work.has(*VARYING_KEYS) != (decision.method == "cumulative-damage"):
        return "cumulative-damage is for a history or spectrum, and only it is. Change the load or the method"
    return None


def read_loading(work: Worksheet, metal: Metal) -> str:
    if metal.family.borrows:
        work.warn("borrowed-estimates", f"{metal.family.id} borrows the estimates and fits of {metal.family.borrows}.")
    return main_loading(work)


def main_loading(work: Worksheet) -> str:
    if implied := implied_loading(work):
        work.defaults["loading"] = implied
    loading: str = implied or work.setting("loading")
    loading = "torsion" if loading == "shear" else loading
    rivals = {
        "torsion": (*SHEAR_KEYS, *AXIAL_KEYS, *SHAFT_LOAD_KEYS, *FORCE_KEYS),
        "axial": (*AXIAL_KEYS, *SHAFT_LOAD_KEYS[:2]),
    }
    for key in rivals.get(loading, ()):
        if has_shear(work, (key,)) if key in SHEAR_KEYS else work.has(key):
            raise FatigueError(
                f"{loading} cannot be combined with {key}. Give loading bending, with bending as stress_* or "
                "moment_*, axial stress as axial_*, and shear as shear_* or torque_*.",
                "loading",
            )
    return loading


def read_target(work: Worksheet, method: MethodName, knee: float, *, has_limit: bool) -> float | None:
    """The life that the fatigue factor is for; None is infinite."""
    cycles = work.number("cycles")
    if method == "infinite-life":
        if not has_limit:
            raise FatigueError(
                "infinite-life needs an endurance limit, and this metal has none. Use finite-life with cycles.",
                "method",
            )
        return None
    if cycles is None:
        work.defaults["cycles"] = figures(knee)
        return work.enter("cycles", knee, "count", "default", "the knee" if has_limit else "the reference life")
    return cycles


def read_stress_factor(work: Worksheet) -> float:
    """What multiplies every stress at the notch, beside Kf."""
    keys = [key for key in ("scf", "gamma_ff", "gamma_mf") if partial_factor(work, key) != 1]
    if not keys:
        return 1.0
    work.assume(
        f"Every stress is multiplied by {' x '.join(keys)} beside Kf, for the life too; the design factor stays."
    )
    product = math.prod(work.entries[key].value for key in keys)
    return work.compute("stress_factor", product, "number", lambda: " x ".join(keys))


def parent_cautious(work: Worksheet) -> Iterator[list[Change]]:
    if "no-size" in work.warnings:
        key = "width" if work.has("thickness") else "diameter"
        size = work.show(CAUTIOUS_SIZE, "length") + " wide" * (key == "width")
        yield [(size, {key: f"{CAUTIOUS_SIZE} mm"}), (size, {"kb": size_row(work, CAUTIOUS_SIZE)[1]})]
    if "finish" in work.defaults:
        yield [("hot-rolled", {"finish": "hot-rolled"})]
    if "reliability" in work.defaults:
        yield [("99 %", {"reliability": 99})]


def parent_remedies(work: Worksheet, part: Part) -> list[Iterable[Change]]:
    return [_finishes(work), milder_notches(work)]


def _finishes(work: Worksheet) -> Iterator[Change]:
    entries = work.entries
    if "ka" in entries and entries["ka"].origin == "library" and "sut" in entries:
        rows = work.tables.finishes(work.edition or "")
        # Of equal fits the first stands for all: machined, not cold-drawn.
        better = {surface_factor(row.a, row.b, entries["sut"].value): row.finish for row in reversed(rows)}
        for ka in sorted(ka for ka in better if ka > entries["ka"].value):
            yield f"{better[ka]} finish", {"finish": better[ka]}


def milder_notches(work: Worksheet) -> Iterator[Change]:
    values, units = work.case.values, work.case.units
    if values.get("notch") in STEPPED:
        widest = max(values.get("diameter", 0), values.get("width", 0)) / 4
        for radius in (times * values["notch_radius"] for times in (1.5, 2, 3, 4, 6)):
            if radius <= widest:
                rounded = figures(from_internal(radius, "length", units), 2, "up")
                yield (
                    f"a larger fillet, radius {rounded} {unit_name('length', units)}",
                    {"notch_radius": float(rounded)},
                )
    for key in ("kf", "kt"):
        if (factor := work.case.values.get(key, 1.0)) > 1.2:
            milder = round(1 + (factor - 1) / 2, 2)
            yield f"a milder notch, {key} {milder:g}", {key: milder}
            return
