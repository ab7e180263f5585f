"""The lives, temperatures and survival probabilities that a code's own strengths hold for."""

from fatiguedb.engine.methods.parent_metal.marin import reliability_factor
from fatiguedb.engine.rules.decision import Decision
from fatiguedb.engine.worksheet import Worksheet
from fatiguedb.errors import FatigueError
from fatiguedb.model.keys import VARYING_KEYS
from fatiguedb.model.records.policy import CoefficientName
from fatiguedb.numbers import figures

_MEDIAN = 50.0


def constant_amplitude_objection(work: Worksheet, decision: Decision) -> str | None:
    if decision.welded:
        return "a weld is judged by its category's curve. Use detail-category"
    if work.has(*VARYING_KEYS):
        return "it is for one constant cycle. Check the largest cycle for infinite life, or sum damage under shigley"
    return "the load is a strain. Give the stress or force" if work.has("strain_amplitude") else None


def bound(work: Worksheet, name: CoefficientName) -> float | None:
    """A limit that only ever refuses, so that an answer does not rest on it."""
    row = work.code_rule(name)
    return row.value if row else None


def read_temperature(work: Worksheet, hottest: float | None = None) -> float:
    temperature: float = work.setting("temperature")
    hottest = hottest or bound(work, "max_temperature") or work.coefficient("room_temperature_max")
    frost = bound(work, "frost_limit")
    if temperature > hottest or (frost and temperature < -frost):
        span = f"{work.show(-frost, 'temperature')} to" if frost else "up to"
        remedy = (
            "Use strengths that were measured at this temperature, under shigley."
            if work.subject == "parent"
            else f"No data here say how a {work.subject} weakens and relaxes beyond that; ask its maker."
        )
        raise FatigueError(
            f"is outside what this method covers, {span} {work.show(hottest, 'temperature')}. {remedy}", "temperature"
        )
    if temperature < 0:
        work.warn("cold", "No credit is taken for the cold, and brittle fracture is not checked.")
    return temperature


def read_cycles(work: Worksheet) -> float | None:
    cycles, shortest = work.number("cycles"), bound(work, "shortest_life")
    if cycles and shortest and cycles < shortest:
        raise FatigueError(f"is under the {figures(shortest)} at which {work.code} starts. Give that many.", "cycles")
    return cycles


def read_survival(work: Worksheet) -> float:
    """ke, for a reliability above the code's own."""
    own = bound(work, "survival")
    if work.peek("reliability") <= (own or _MEDIAN):
        work.number("reliability")
        if own:
            work.assume(f"The strengths are taken to hold for {own:g} % survival, given minimum material values.")
        return 1.0
    (ke, row), held = reliability_factor(work, work.setting("reliability")), reliability_factor(work, own or _MEDIAN)[0]
    work.assume(f"The method has no reliability factor of its own, so Shigley's is used, from {own or _MEDIAN:g} %.")
    return work.look_up("ke", ke / held, row, lambda: f"{figures(ke)} / {figures(held)}")


def read_own_metal(work: Worksheet, key: str) -> None:
    """For a bolt or spring, whose metal `key` names and whose load line is fixed."""
    work.refuse(("material", "family"), f"is not used for a {work.subject}. Name its metal as {key}.")
    work.defaults.pop("family", None)
    if work.given("load_line") == "constant-mean":
        raise FatigueError(
            f"cannot hold the mean of a {work.subject}: its factor scales the force. Leave it out.", "load_line"
        )
