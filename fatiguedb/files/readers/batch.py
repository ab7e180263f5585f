"""A table of cases, one a row."""

import re
from collections.abc import Collection, Iterator, Sequence, Set
from difflib import get_close_matches
from itertools import pairwise
from typing import Any, NamedTuple

from fatiguedb.errors import FatigueError, listed, quoted
from fatiguedb.files.formats.known import read_table
from fatiguedb.files.readers.material_condition import condition_columns, is_certain, with_condition
from fatiguedb.files.source import FilePath
from fatiguedb.files.tables.cells import shown
from fatiguedb.files.tables.header import Column, starts_as_number
from fatiguedb.files.tables.meanings import Meaning, refuse_unread, words_of
from fatiguedb.files.tables.synonyms import CASE_HEADINGS, key_by_words
from fatiguedb.files.tables.table import HeadingError, Row, Table
from fatiguedb.model.case import Case
from fatiguedb.model.keys import CYCLE_KEYS, FORCE_KEYS, KEYS, keys_in
from fatiguedb.model.parsing import parse_value
from fatiguedb.names import name_key
from fatiguedb.units import System, from_internal

# A heading this near to a key is more likely a slip than a column of the user's own.
_NEAR_MISS = 0.87
_REMEDIES: dict[Meaning, str] = {
    "a mean stress": "Call it stress_mean, stress_ratio, or another key of `fatiguedb check --help`.",
    "a notch": "Name its kind, such as keyway, in a column called notch; or call it kt, kf or notch_radius.",
    "a load": "Call it by its key, such as stress_max, shear_amplitude or torque_mean; a tensor must be reduced first.",
    "a factor or service condition": "Call it by its key, such as gamma_ff, dff, temperature or environment.",
    "a count": "Call it cycles or repeats.",
    "a dimension": "Call it by its key, such as diameter, thickness or eccentricity; give a tube's wall by its bore.",
    "a length": "Call it by its key, such as thickness, bore, notch_radius or attachment_length.",
    "a roughness": "Give Rz in a column called roughness; Ra is several times less, and must be converted first.",
    "a factor": "Multiply the factors on the load into gamma_ff, and the inverse of any on strength into gamma_mf.",
    "a surface finish": "Call it finish.",
    "an environment": "Call it environment.",
    "a kind of loading": "Call it loading.",
    "a kind of notch": "Call it notch, or give kt or kf.",
    "a design code": "Call it code.",
    "a weld": "Give the weld's category or detail.",
    "a feature": "Name its kind, such as cross-hole, in a column called notch, or give kt or kf; then remove it.",
    "a bore": "Give the inner diameter in a column called bore.",
    "a power": "Give its torque as torque_mean: 9550 x kW / rpm, in N*m.",
    "a hardness": "Give the tensile strength that it stands for as sut.",
    "an overload": "Give the highest load over the cycle's as peak_factor; if it acts in every cycle, as gamma_ff.",
    "a required factor": "Call it design_factor.",
    "a reliability": "Give the probability of survival, in a column called reliability.",
}
_WELD_KEYS = {"category", "detail"}
_SHEAR_LOADS = ("shear_amplitude", "shear_mean", "torque_amplitude", "torque_mean")
# Beside one of these keys, such a column only describes what the case already says.
_SETTLED_BY: dict[Meaning, set[str]] = {
    "a surface finish": {"finish", "ka", "se", "roughness", "bolt", "wire", *_WELD_KEYS},
    "an environment": {"environment"},
    "a kind of loading": {"loading", "bolt", "wire", *keys_in("Combined stress"), *FORCE_KEYS},
    "a kind of notch": {"notch", "kt", "kf", "kts", "kfs", "scf", *_WELD_KEYS},
    "a design code": {"code"},
    "a weld": {"welded", *_WELD_KEYS},
    "a feature": {"kt", "kf", "scf", "bolt", *_WELD_KEYS},
    "a bore": {"bore", *_WELD_KEYS},
    "a power": {*_SHEAR_LOADS, *_WELD_KEYS},
    "a hardness": {"sut", "hardness_hb", "bolt", "wire", *_WELD_KEYS},
    "an overload": {"peak_factor"},
    "a required factor": {"design_factor"},
    "a reliability": {"reliability"},
}
_OVERALL_LENGTH = re.compile(r"((overall|total|shaft|part|bar) )?length|(gesamt)?länge")
# The most that each of Marin's factors comes to. Gear and crane codes give the same letters to factors on the load.
_MARIN_MOST = {"ka": 1.0, "kb": 1.15, "kc": 1.0, "kd": 1.03, "ke": 1.0}
_NOTCH_TWINS = {"kt": "kf", "kf": "kt", "kts": "kfs", "kfs": "kts"}
_WELD_FACTORS = {"scf", "gamma_mf", "gamma_ff", "dff"}
_NEVER_ASSUMED = {"stress_mean", "stress_ratio", "stress_max", "stress_min", "scale", "repeats", "temperature"} | (
    keys_in("Combined stress") | _NOTCH_TWINS.keys() | _WELD_FACTORS
)


class CaseTable(NamedTuple):
    columns: list[Column]
    rows: list[Row]
    cases: list[dict[str, Any] | FatigueError]  # quantities are floats in the row's units
    own_columns: list[Column]
    notes: list[str]


def read_case_table(path: FilePath, shared: Case, outputs: Collection[str] = (), **options: Any) -> CaseTable:
    """`outputs` are the columns that a batch adds, which an earlier run may have left in the table."""
    table = read_table(path, CASE_HEADINGS, **options)
    _name_by_words(path, table)
    used = [column for column in table.columns if column.name]
    own = [column for column in table.columns if not column.name]
    earlier = outputs if any(column.heading == "verdict" for column in own) else ()
    doubtful = [c for c in own if not table.is_kept(c) and c.heading.removesuffix(" (input)") not in earlier]
    _refuse_near_misses(path, doubtful, used)
    if not table.rows or not used:
        lack = (
            "has no rows" if used else f"has no case key among its headings ({listed(quoted(c.heading) for c in own)})"
        )
        raise FatigueError(f"{path}: {lack}. Give one case a row, under headings such as material and stress_max.")
    given = {column.name for column in used} | shared.values.keys()
    _refuse_namesakes(path, table, used, given)
    if given.isdisjoint(_WELD_KEYS):
        doubtful = [column for column in doubtful if not _OVERALL_LENGTH.fullmatch(words_of(column))]
    conditions = condition_columns(table, doubtful) if "material" in given else []
    doubtful = [column for column in doubtful if not (column in conditions and is_certain(column))]
    remedies = {meaning: text for meaning, text in _REMEDIES.items() if given.isdisjoint(_SETTLED_BY.get(meaning, ()))}
    if given.isdisjoint({"diameter", "moment_amplitude", "moment_mean", "rotating"}):
        remedies.pop("a power", None)  # only a shaft carries it as a torque
    refuse_unread(table, doubtful, str(path), remedies)
    faults: dict[int, FatigueError] = {}
    systems = _systems(table, used, shared.units, faults)
    defaults = {system: _in_units(shared, system) for system in set(systems)}
    cases = [dict(defaults[system]) for system in systems]
    for column in used:
        if column.name != "units":
            for case, value in zip(cases, _values(table, column, systems, faults), strict=True):
                if value is not None:
                    case[column.name or ""] = value
    _refuse_bores(path, table, doubtful, cases)
    for column in conditions:
        own.remove(column)
        table.notes.append(f"{column} was read as the material's condition; if it is none, give --keep {column}.")
        for position, (row, case) in enumerate(zip(table.rows, cases, strict=True)):
            if "material" in case and (condition := _text(table, row, column, position, faults)):
                case["material"] = with_condition(shown(case["material"]), condition)
    for position, fault in _unavailable(table, used, cases):
        faults.setdefault(position, fault)
    if heading_fault := next((fault for fault in faults.values() if isinstance(fault, HeadingError)), None):
        column = next(column for column in used if column.name == heading_fault.key)
        raise FatigueError(f"{path}, column {column}: {heading_fault.reason}")
    return CaseTable(
        table.columns, table.rows, [faults.get(at, case) for at, case in enumerate(cases)], own, table.notes
    )


def _name_by_words(path: FilePath, table: Table) -> None:
    for position, column in enumerate(table.columns):
        if not (column.name or table.is_kept(column)) and (name := key_by_words(column.heading)):
            has_numbers = any(starts_as_number(row.cells[column.index]) for row in table.rows)
            if has_numbers:
                table.columns[position] = column._replace(name=name, unit="%" if column.unit == "%" else None)
    table.refuse_repeats(str(path))


def _refuse_bores(path: FilePath, table: Table, own: Sequence[Column], cases: Sequence[dict[str, Any]]) -> None:
    """ID is a label where it leads the row or counts the rows. Elsewhere it may be the inner diameter."""
    for column in (column for column in own if column.index and words_of(column) in {"id", "i d"}):
        values = table.numbers(column, "length").values
        numbers = [value for value in values if value is not None]
        steps = {later - earlier for earlier, later in pairwise(sorted(set(numbers)))}
        is_running = steps == {1} or numbers == [1]
        if not is_running and any(
            0 < (value or 0) < case.get("diameter", 0) and "bore" not in case
            for value, case in zip(values, cases, strict=True)
        ):
            raise FatigueError(
                f"{path}: the column {column} may be the inner diameter, and would not be used. Call it bore. "
                f"If it is a label, give --keep {column}."
            )


def _unavailable(
    table: Table, used: Sequence[Column], cases: Sequence[dict[str, Any]]
) -> Iterator[tuple[int, FatigueError]]:
    """'n/a' or a dash says that a value is not known. Where the default is the best case, that is no answer."""
    for column in (column for column in used if column.name in _NEVER_ASSUMED):
        name = column.name or ""
        for position, row in enumerate(table.rows):
            if (
                row.cells[column.index] is None
                and (text := shown(row.raw[column.index]).strip())
                and _bears_on(name, cases[position])
            ):
                message = f"{quoted(text)} is no value, and is not taken for none. Give one, or leave the cell empty."
                yield position, FatigueError(message, name)


def _bears_on(name: str, case: dict[str, Any]) -> bool:
    """Not where a flag or another key of the row stands in, nor on a kind of part that has no such value."""
    is_weld = not _WELD_KEYS.isdisjoint(case)
    if name in case or _NOTCH_TWINS.get(name) in case:
        return False
    if name in CYCLE_KEYS:
        return not is_weld and len(case.keys() & CYCLE_KEYS) == 1
    if name in _NOTCH_TWINS:
        return not is_weld and (name in {"kt", "kf"} or not case.keys().isdisjoint(_SHEAR_LOADS))
    return is_weld or name not in _WELD_FACTORS


def _refuse_near_misses(path: FilePath, own: Sequence[Column], used: Sequence[Column]) -> None:
    absent = {spelling: key for spelling, key in CASE_HEADINGS.items() if key not in {column.name for column in used}}
    for column in own:
        heading = name_key(column.heading.partition("(")[0].partition("[")[0])
        if len(heading) > 4 and not heading.endswith("used"):
            for near in get_close_matches(heading, absent, n=1, cutoff=_NEAR_MISS):
                raise FatigueError(
                    f"{path}: the column {quoted(column.heading)} is no case key. Did you mean {absent[near]}? "
                    f"Rename it, or pass it through with --keep {quoted(column.heading)}."
                )


def _refuse_namesakes(path: FilePath, table: Table, used: Sequence[Column], given: Set[str | None]) -> None:
    """Headings that spell a key but may mean something else, where the key would help the part."""

    def numbers(column: Column) -> list[float]:
        return [number for number in table.numbers(column, "number").values if number is not None]

    marin = {column: values for column in used if column.name in _MARIN_MOST and (values := numbers(column))}
    capitals = {column: values for column, values in marin.items() if not column.heading.islower()}
    lowers_strength = any(min(values) < 1 for values in capitals.values())
    for column, values in marin.items():
        most = 1.0 if column in capitals else _MARIN_MOST[column.name or ""]
        if max(values) > most or (column in capitals and not lowers_strength):
            raise FatigueError(
                f"{path}: the column {column} would be read as Marin's {column.name}, which multiplies the strength, "
                "but it looks like a factor on the load. Give the product of such factors as gamma_ff. If it is "
                f"Marin's, call it {column.name} and keep it to {_MARIN_MOST[column.name or '']:g} or less."
            )
    for column in (column for column in used if column.name == "stress_ratio" and "stress_max" not in given):
        if (column.heading == "r" or words_of(column) == "ratio") and min(numbers(column), default=0) > 1:
            raise FatigueError(
                f"{path}: the column {column} would be read as a stress ratio above 1, a cycle all in compression. "
                f"If it is one, call it stress_ratio; if a radius, notch_radius; if neither, give --keep {column}."
            )


def _systems(table: Table, used: Sequence[Column], default: System, faults: dict[int, FatigueError]) -> list[System]:
    systems = [default] * len(table.rows)
    for column in (column for column in used if column.name == "units"):
        for position, text in enumerate(_values(table, column, systems, faults)):
            try:
                systems[position] = default if text is None else parse_value(KEYS["units"], text, "si")
            except FatigueError as fault:
                faults.setdefault(position, fault)
    return systems


def _in_units(shared: Case, system: System) -> dict[str, Any]:
    """The shared keys as hashable values for a row in `system`."""
    case: dict[str, Any] = {"units": system} if shared.given_units or system != shared.units else {}
    for name, value in shared.values.items():
        key = KEYS[name]
        if key.kind == "points":
            value = "; ".join(f"{cycles:e}:{stress:e} MPa" for cycles, stress in value)
        case[name] = from_internal(value, key.dimension, system) if key.kind == "quantity" else value
    if "history" in case and system != shared.units:
        case.setdefault("history_unit", "ksi" if shared.units == "us" else "MPa")
    return case


def _values(table: Table, column: Column, systems: Sequence[System], faults: dict[int, FatigueError]) -> list[Any]:
    key = KEYS[column.name or ""]
    if key.kind != "quantity":
        return [_text(table, row, column, position, faults) for position, row in enumerate(table.rows)]
    read = {system: table.numbers(column, key.dimension, system) for system in set(systems)}
    for system, numbers in read.items():
        for position, fault in numbers.faults.items():
            if systems[position] == system:
                faults.setdefault(position, type(fault)(fault.reason, key.name))
    if read.keys() == {"si"}:
        return read["si"].values
    internal = (read[system].values[position] for position, system in enumerate(systems))
    return [
        None if value is None else from_internal(value, key.dimension, system)
        for value, system in zip(internal, systems, strict=True)
    ]


def _text(table: Table, row: Row, column: Column, position: int, faults: dict[int, FatigueError]) -> str | None:
    cell = row.cells[column.index]
    if cell is None or type(cell) is str:
        return cell
    try:
        return table.text(cell)
    except FatigueError as fault:
        faults.setdefault(position, FatigueError(fault.reason, column.name))
        return None
