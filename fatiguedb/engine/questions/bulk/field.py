"""`check_field`: one part under the tensors of a finite-element model."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fatiguedb.engine.catalog.newer_data import hinting_at_update
from fatiguedb.engine.fields.judging import HistoryJudge, Progress, cycle_at, judge_cycles
from fatiguedb.engine.fields.one_cycle import OUT_OF_PHASE, Reduction, holds_several_cycles, phase_gain
from fatiguedb.engine.fields.paths import Paths, make_paths
from fatiguedb.engine.fields.places import separate_places, singularity
from fatiguedb.engine.loads.stresses import LOAD_KEYS
from fatiguedb.engine.methods.method import Setup
from fatiguedb.engine.methods.setup import set_up
from fatiguedb.engine.questions.bulk.stated import refuse_worse_than_case
from fatiguedb.engine.questions.single_case import run
from fatiguedb.engine.rules.decision import choose_multiaxial
from fatiguedb.engine.worksheet import Worksheet
from fatiguedb.errors import FatigueError
from fatiguedb.formulas.elementwise import Floats, quietly
from fatiguedb.model.case import Case
from fatiguedb.model.catalog import Catalog
from fatiguedb.model.exchange.field import FieldResults, Labels, Place, StressField
from fatiguedb.model.keys import LARGEST_STRESS, VARYING_KEYS
from fatiguedb.model.records import Rule
from fatiguedb.model.result import FiredRule, Notice, Result
from fatiguedb.model.vocabulary import DIN_743, FKM, PARENT_CODE
from fatiguedb.units import from_internal

_OWN_KEYS = ("stress_ratio", "scale", "residue", "multiaxial", "torsion_limit")
_STAND_IN = [{"stress_amplitude": "10 MPa", "stress_mean": "0 MPa", "count": 1e9}]
_SAMPLE = 200  # the most stressed points, by which the whole is described
_MOST_INSTANTS_A_CYCLE = 2000
_LEAST_PEAK = 0.01  # MPa


def check_field(
    catalog: Catalog,
    field: StressField,
    unit: float,
    steps: Sequence[int] | None,
    loads: Floats | None,
    case: Case,
    progress: Progress,
) -> FieldResults:
    """`unit` is that of the tensors, in MPa."""
    paths = make_paths(field, steps, loads, case.values.get("stress_ratio"), unit * case.values.get("scale", 1.0))
    chosen = {None, *field.chosen_steps(steps)}
    field.stated = [one for one in field.stated if one.step in chosen]
    with quietly():
        sample = _most_stressed(paths)
        return hinting_at_update(
            catalog, partial(_check, field=field, paths=paths, sample=sample, case=case, progress=progress)
        )


def _check(
    catalog: Catalog, field: StressField, paths: Paths, sample: Labels, case: Case, progress: Progress
) -> FieldResults:
    is_history = "repeats" in case.values or "duration" in case.values
    setup, given, assumptions = _set_up(catalog, case, is_history=is_history)
    outer = paths.outer_loads
    if outer is None and paths.instants > _MOST_INSTANTS_A_CYCLE and not is_history:
        raise FatigueError(f"is needed for more than {_MOST_INSTANTS_A_CYCLE:,} steps. Give it.", "repeats")
    thinned = paths.at(sample, outer)[:, :, :: 1 + (paths.instants if outer is None else len(outer)) // 100]
    reduction, rules = _reduction(setup, case, field, out_of_phase=bool((phase_gain(thinned) > OUT_OF_PHASE).any()))
    warnings, unit = _warnings_of(setup, reduction), from_internal(1.0, "stress", case.units)
    if is_history:
        residue = case.values.get("residue") or ("repeat" if setup.blocks and setup.blocks.repeats > 1 else "half")
        judge = HistoryJudge(setup, paths, reduction, residue)
        found, is_bound = judge.judge(progress)
        row = (
            int(np.where(is_bound, np.inf, found[0]).argmin())
            if np.isfinite(found[0]).any()
            else int(is_bound.argmin())
        )
        (amplitude, mean, peak_factor), counts = judge.worst_blocks(row)[1]
        load: dict[str, Any] = {
            "spectrum": {"stress_amplitude": unit * amplitude, "stress_mean": unit * mean, "count": counts},
            "scale": 1,
            "residue": residue,
        }
        assumptions.append(f"The instants are a history. Rainflow counting by ASTM E1049, residue {residue}.")
    else:
        found, is_bound = judge_cycles(setup, paths, reduction, progress), np.zeros(paths.points, dtype=bool)
        row = int(found[0].argmin())
        _refuse_several_cycles(setup, paths, np.union1d(sample[:20], [row]), warnings)
        amplitude, mean, peak_factor = cycle_at(paths, reduction, slice(row, row + 1))
        load = {"stress_amplitude": unit * float(amplitude[0]), "stress_mean": unit * float(mean[0])}
        assumptions.append(
            "The instants are one cycle." + " No unloaded state is added to them." * (paths.loads is None)
        )
    if (peak := float(peak_factor.max())) > 1:
        load["peak_factor"] = peak * case.values.get("peak_factor", 1.0)
    worst = run(catalog, "check", given | load, False)
    notes = [
        *field.notes,
        *refuse_worse_than_case(catalog, field.stated, case, setup.metal.family.id, given | load, worst),
    ]
    return _by_node(field, found, is_bound, row, reduction, _annotated(worst, notes, rules, assumptions, warnings))


def _most_stressed(paths: Paths) -> Labels:
    """Also refuses what cannot be stresses."""
    sizes, outer = np.zeros(paths.points), paths.outer_loads
    step = max(1, 200_000 // (paths.instants if outer is None else len(outer)))
    peak = 0.0
    for start in range(0, paths.points, step):
        own = paths.tensors[:, start : start + step]
        path = own if outer is None else np.tensordot(outer, own, 1)
        high, low = path.max(axis=0), path.min(axis=0)
        sizes[start : start + step] = np.einsum("pk,pk->p", high - low, high - low)
        peak = max(peak, high.max(), -low.min())
    if not np.isfinite(sizes).all():
        raise FatigueError(
            f"has a gap or an endless value at index {np.argmin(np.isfinite(sizes))}. Correct it.", "stresses"
        )
    if not _LEAST_PEAK < peak * abs(paths.scale) <= LARGEST_STRESS:
        raise FatigueError(
            f"gives a highest stress of {peak * abs(paths.scale):.3g} MPa, which can only be a slip. Check the unit, "
            "the steps and any loads.",
            "stress_unit",
        )
    if not sizes.any():
        raise FatigueError(
            "are the same at every instant, so there is no cycle. Check the steps and loads.", "stresses"
        )
    most = np.argpartition(-sizes, min(_SAMPLE, sizes.size) - 1)[:_SAMPLE]
    most = most[np.argsort(-sizes[most], kind="stable")]
    return most.compress(sizes[most] >= 0.25 * sizes[most[0]])


def _set_up(catalog: Catalog, case: Case, *, is_history: bool) -> tuple[Setup, dict[str, Any], list[str]]:
    """The part, the case that gives it, and what was assumed for a field."""
    asked = Worksheet(catalog, case)
    asked.refuse(
        (key for key in (*LOAD_KEYS, *VARYING_KEYS, "history_unit") if key != "stress_ratio"),
        "states a load, and the field is the load. Leave it out.",
    )
    asked.refuse(["notch"], "belongs to nominal stresses, and a field's are local. Leave it out, or give kf.")
    if case.values.get("loading") in {"torsion", "shear"}:
        raise FatigueError("cannot be shear: the tensor says what the stress is. Give axial or bending.", "loading")
    given = {key: value for key, value in case.given.items() if key not in _OWN_KEYS} | (
        {"units": case.units} if case.given_units else {}
    )
    stand_in = {"spectrum": _STAND_IN} if is_history else {"stress_amplitude": 0.0, "stress_mean": 0.0}
    assumptions = ["The stresses are local, and the result is that of the worst node."]
    given.setdefault("loading", "axial")
    setup = set_up(catalog, Case.parse(given | stand_in))
    if "loading" not in case.values and not setup.decision.welded:
        assumptions.append(
            "The loading is taken as axial; give loading bending, and a size, where the stress falls away inwards."
        )
    if setup.decision.replaces_stress_life and "torsion_limit" in case.values:
        given["method"] = "finite-life"  # the rules do not see a field's own keys, and strain-life cannot use this one
        setup = set_up(catalog, Case.parse(given | stand_in))
    if setup.work.code == DIN_743 or setup.work.subject in {"bolt", "spring"}:
        raise FatigueError(
            "is for nominal stresses or forces, and a field's are local. Give code fkm or shigley.", "code"
        )
    if setup.work.code == FKM and "stress_gradient" not in given:
        given["stress_gradient"] = 0
        assumptions.append("No stress_gradient is given, so the notches earn no support.")
        setup = set_up(catalog, Case.parse(given | stand_in))
    if setup.decision.welded and setup.method.is_for_shear(setup.base):
        raise FatigueError(
            "is for shear, and a field is judged on principal stress. Name one for normal stress.", "category"
        )
    return setup, given, assumptions


def _reduction(setup: Setup, case: Case, field: StressField, *, out_of_phase: bool) -> tuple[Reduction, list[Rule]]:
    work, is_weld = setup.work, setup.decision.welded
    way, rules = (
        (case.values["multiaxial"], [])
        if "multiaxial" in case.values
        else choose_multiaxial(work, setup.metal, setup.decision, out_of_phase=out_of_phase)
    )
    if field.is_unsigned and (is_weld or setup.metal.brittle or way != "von-mises"):
        raise FatigueError(
            "hold von Mises alone, which can be under the principal stress needed here. Export the six components.",
            "stresses",
        )
    ratio = 0.0
    if way in {"findley", "dang-van"}:
        if setup.blocks or work.code != PARENT_CODE or setup.decision.method == "strain-life":
            raise FatigueError(
                f"{way} judges one cycle on parent metal by stress-life. Leave it to the rules.", "multiaxial"
            )
        if "torsion_limit" not in case.values:
            raise FatigueError(f"is needed for {way}. Give the tested value.", "torsion_limit")
        ratio = case.values["torsion_limit"] / work.entries["se" if work.has("se") else "se_prime"].value
        if not 0.5 < ratio < 1:
            raise FatigueError(
                f"is {ratio:.2f} of the limit in tension, and {way} needs 0.5 to 1. Check both.", "torsion_limit"
            )
    elif "torsion_limit" in case.values:
        raise FatigueError(
            "is used by findley and dang-van alone. Give one as multiaxial, or leave it out.", "torsion_limit"
        )
    return Reduction(way, is_weld, setup.metal.brittle, ratio, field.is_unsigned), rules


def _warnings_of(setup: Setup, reduction: Reduction) -> dict[str, str]:
    warnings = {}
    if reduction.is_weld:
        warnings["weld-field"] = (
            "Every node is held against this one category. Its stress must be the kind that the category is for: "
            "nothing is extrapolated to a toe, so use a hot-spot class with a mesh made for it."
        )
    elif reduction.way == "principal" and not reduction.is_brittle:
        warnings["principal-on-ductile"] = "Principal stress overrates a ductile metal in shear, by up to 1.7 times."
    if reduction.way == "dang-van":
        warnings["dang-van"] = "Out of phase, Dang Van has overrated tested steels by up to 40 %. Compare findley."
    return warnings


def _refuse_several_cycles(setup: Setup, paths: Paths, rows: Labels, warnings: dict[str, str]) -> None:
    if paths.instants > 2 and any(holds_several_cycles(paths.at(slice(row, row + 1))) for row in rows):
        if setup.part.cycles is not None:
            raise FatigueError(
                "is needed: the instants hold several cycles, and the life is finite. Give how often they repeat, in "
                "place of cycles, to have them counted.",
                "repeats",
            )
        warnings["several-cycles"] = (
            "The instants hold several cycles. A finite life counts the largest alone; give repeats."
        )


def _annotated(
    worst: Result, notes: list[str], rules: list[Rule], assumptions: list[str], warnings: dict[str, str]
) -> Result:
    return worst.model_copy(
        update={
            "rules": [*worst.rules, *(FiredRule(id=rule.id, reason=rule.reason) for rule in rules)],
            "assumptions": [*worst.assumptions, *assumptions],
            "warnings": [*worst.warnings, *(Notice(id=name, message=text) for name, text in warnings.items())],
            "notes": list(dict.fromkeys(notes)),
        }
    )


def _worse_rows(nodes: Labels, factors: Floats) -> Labels | slice:
    """For each node, in the order of their first rows, the row with the lowest factor."""
    if (np.diff(nodes) > 0).all():
        return slice(None)
    order = np.lexsort((factors, nodes))
    starts = np.flatnonzero(np.diff(nodes[order], prepend=nodes.min() - 1))
    rows: Labels = order[starts][np.argsort(np.minimum.reduceat(order, starts))]
    return rows


def _by_node(
    field: StressField, found: Floats, is_bound: Any, row: int, reduction: Reduction, worst: Result
) -> FieldResults:
    rows = _worse_rows(field.nodes, found[0])
    safety, fatigue, yielding, life, damage, stress = found[:, rows]
    nodes, points, is_bound = field.nodes[rows], None if field.points is None else field.points[rows], is_bound[rows]
    index = int(np.flatnonzero(nodes == field.nodes[row])[0])
    warnings = {"singularity": singularity(stress, points, index)}
    if field.unstressed:
        warnings["part-of-model"] = (
            f"The file has no stress at {field.unstressed:,} nodes, which may be worse. To check the whole part, "
            "export the stress at every node."
        )
    if doubtful := int((is_bound & (safety < worst.design_factor)).sum()):
        warnings["bounded-nodes"] = (
            f"{doubtful:,} nodes are no worse than the worst, but may fail too: they have only a bound."
        )
    notes = [f"{is_bound.sum():,} nodes cannot be the worst, and carry a cautious bound."] * bool(is_bound.any())
    notices = [Notice(id=name, message=text) for name, text in warnings.items() if text]
    places = [
        Place(
            int(nodes[at]), float(safety[at]), float(life[at]), None if points is None else tuple(points[at].tolist())
        )
        for at in separate_places(np.where(is_bound, np.inf, safety), points)
        if not is_bound[at]
    ]
    return FieldResults(
        safety_factor=safety,
        fatigue_factor=fatigue,
        yield_factor=yielding if worst.yield_factor is not None else None,
        life=life,
        worst_index=(index,),
        worst=worst.model_copy(update={"warnings": [*worst.warnings, *notices], "notes": [*worst.notes, *notes]}),
        node=nodes,
        damage=damage,
        is_bound=is_bound,
        coordinates=points,
        places=places,
        multiaxial=reduction.way,
        unchecked=field.unstressed,
        _mesh=field.mesh,
    )
