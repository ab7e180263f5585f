"""The stresses of a finite-element model from a table, and what its other columns say."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from fatiguedb.errors import FatigueError, listed
from fatiguedb.files.formats.known import read_table
from fatiguedb.files.formats.solvers.components import as_tensors, component_of, stacked
from fatiguedb.files.formats.solvers.conditions import key_stated_by, stated_numbers, stated_words
from fatiguedb.files.formats.solvers.invariants import invariant_of, refuse_higher_invariant, unit_ratio
from fatiguedb.files.readers.field_rows import rows_by_result
from fatiguedb.files.source import OpenFile
from fatiguedb.files.tables.header import Column, is_stress_unit, starts_as_number
from fatiguedb.files.tables.meanings import Meaning, meanings_of, refuse_unread, words_of
from fatiguedb.files.tables.synonyms import spellings
from fatiguedb.files.tables.table import Table, refuse_cells
from fatiguedb.model.exchange.field import COMPONENTS, Stated, StressField, step_numbers
from fatiguedb.model.keys import KEYS
from fatiguedb.model.loads import Floats
from fatiguedb.names import name_key
from fatiguedb.units import unit_for

_AXES = [*COMPONENTS, "yx", "zy", "xz", *"xyz", "11", "22", "33", "12", "13", "23"]
_WAYS = ["".join(parts) for parts in product(("s", "s.s", "sig", "sigma", "σ", "t", "tau", "τ", "stress", ""), _AXES)]
_HEADINGS = spellings(
    {
        "node": "node number|node id|node label|node no|node no.|nid|grid|grid id|point|Knoten|Knotennummer|Nó",
        "step": "step number|load step|load case|loadcase|case|subcase|set|Lastfall",
        "frame": "increment|substep|time|step time",
        **{
            axis: f"{axis} location|{axis} coordinate|{axis} coord|coord {axis}|points:{place}"
            for place, axis in enumerate("xyz")
        },
    }
) | {
    name_key(way): name
    for way in (*_WAYS, "mises", "von mises", "s.mises", "seqv", "von mises stress", "equivalent (von-mises) stress")
    if (name := component_of(way))
}
_SECOND_SET = re.compile(
    r"(?:s\.?)?(?:s|sig|sigma|stress|tau)[ _.]?(?:[xyz]{1,2}|[123]{2})(?![a-z0-9])"
    r"|[ _](?:s|sigma|stress)[ _]?(?:[xyz]{1,2}|[123]{2})\b",
    re.IGNORECASE,
)
_OF_A_FACE = re.compile(r"^(s|sig|sigma|σ) ?(xx?|11) ?(top|bot|upper|lower|pos|neg)")
_STACK = (
    "Stack the sets as rows under one set of headings, such as SX, SY and SXY, with a column called face for a "
    "shell's faces, or step for load cases."
)
# Ordinary results and coordinates whose words, in a table of cases, would be a notch, a factor or a mean stress.
_ORDINARY = re.compile(
    r"^r\b|^(gamma|γ) ?[xyz123]{2}|strain|\b(avg|average|poisson|aspect)|triaxial|"
    r"^(design|unity|utili[sz]ation|interaction|(demand )?capacity|d ?c|code check) ratio$"
)
_REMEDIES: dict[Meaning, str] = {
    "a notch": "Head it scf, kt or kf, and give the same in the case.",
    "a factor or service condition": "Head it by its key, such as gamma_ff or environment, and give that in the case.",
    "a mean stress": "Add it to the components, as a step of its own where it stays constant.",
}
# These are told by a symbol, a unit or the cells alone, which a solver's own results may share.
_LOOSER_REMEDIES: dict[Meaning, str] = {
    "a dimension": "Head it by its key, such as thickness or diameter, and give the same in the case.",
    "a length": "Head it by its key, such as thickness or diameter, and give the same in the case.",
    "a roughness": "Head it roughness, as Rz, and give the same in the case.",
    "a factor": "Multiply the stresses by it and remove it; or head it scf or gamma_ff, and give that in the case.",
    "a surface finish": "Head it finish, and give the same in the case.",
    "an environment": "Head it environment, and give the same in the case.",
}
_SOLVERS_OWN = re.compile(
    r"deform|\bdisp|translat|rotat|verform|verschieb|verdreh|durchbieg|magnitude|resultant|\bcoor|angle|lode|jacob|"
    r"\b(element|elem|mesh|edge) (size|length|quality)|\b(copen|cslip|sdv|peeq|nu)\b|penetration|sliding|"
    r"^(u ?(r|res|sum|mag|tot|total|abs|[xyz123])?|v|w|(e|le|pe|ee|ep\w*|ε) ?([xyz123]{1,2}|eqv)?|[ij] ?[123])$"
)
_WELD_CLASS = re.compile(r"(fat ?)?(3[6-9]|[4-9][0-9]|1[0-8][0-9])([.,]0|\*)?|[b-gw][1-3']?")


def read_field_table(file: OpenFile, **options: Any) -> StressField:
    table = _table(file, **options)
    named = _named(file, table)
    stresses = {name: column for name, column in named.items() if name in COMPONENTS} or {
        name: column for name, column in named.items() if name == "mises"
    }
    if stresses and not table.rows:
        raise FatigueError(f"{file.place}: it has headings, but no rows. Export it again.")
    if not stresses:
        if face := next((column for column in table.columns if _OF_A_FACE.search(words_of(column))), None):
            raise FatigueError(f"{file.place}: the column {face} seems to be the stress of one face. {_STACK}")
        as_tensors(file, {}, may_be_plane=False)
    units = {
        column.unit or (table.title_units[0] if len(table.title_units) == 1 else None) for column in stresses.values()
    }
    if len({unit and unit_for(unit, "stress", file.place) for unit in units}) > 1:
        raise FatigueError(
            f"{file.place}: the stresses are in different units, or only some say theirs. Export them in one."
        )
    unit = units.pop()
    points = None
    if "x" in named and "y" in named:
        axes = [_numbers(file, table, named[axis]) if axis in named else np.zeros(len(table.rows)) for axis in "xyz"]
        points = np.stack(axes, axis=1)
    columns = {name: _numbers(file, table, column, may_be_blank=True) for name, column in stresses.items()}
    tensors, is_unsigned = as_tensors(file, columns, may_be_plane=points is None or not np.ptp(points[:, 2]))
    tensors[np.isnan(np.array(list(columns.values()))).all(axis=0)] = np.nan
    labels = _numbers(file, table, named["node"]) if "node" in named else None
    if labels is not None and not ((labels == labels.round()) & (abs(labels) < 1e15)).all():
        raise FatigueError(f"{file.place}: the column {named['node']} must hold whole numbers. Check the decimal mark.")
    groups = rows_by_result(file, table, named)
    parts = [
        (np.arange(1, len(rows) + 1) if labels is None else labels[rows].astype(np.int64), tensors[rows])
        for rows in groups.values()
    ]
    nodes, stack = stacked(file, parts)
    file.notes += table.notes + ["No column names the nodes, so they are numbered by row."] * (labels is None)
    field = StressField(stack, nodes, [], unit if unit and is_stress_unit(unit) else None, is_unsigned=is_unsigned)
    field.points = None if points is None else points[next(iter(groups.values()))]
    _number_steps(file, field, named, [key[0] if key else "1" for key in groups])
    used = [column for name, column in named.items() if name != "mises" or is_unsigned]
    others = [column for column in table.columns if column not in used and not table.is_kept(column)]
    for column in others:
        if invariant_of(column.heading) and not is_unsigned:
            values = _readable(table, column) * unit_ratio(column.unit, unit)
            refuse_higher_invariant(file, column.heading, values, tensors[None])
    field.stated = _stated(file, table, others, tensors[:, :3].mean(axis=1))
    return field


def _table(file: OpenFile, **options: Any) -> Table:
    try:
        return read_table(file.place, _HEADINGS, **options)
    except FatigueError as error:
        if repeat := re.match(r".* both give (?:[xyz]{2}|mises)\.", str(error)):  # to remove one would lose a stress
            raise FatigueError(f"{repeat[0]} {_STACK}") from None
        raise


def _named(file: OpenFile, table: Table) -> dict[str, Column]:
    named: dict[str, Column] = {}
    for column in table.columns:
        name = column.name or component_of(re.split(r"[(\[](?!von)", column.heading)[0])
        if name and name not in named:
            named[name] = column
        elif (name or _SECOND_SET.search(column.heading)) and not table.is_kept(column):
            raise FatigueError(
                f"{file.place}: the column {column} seems to be a further stress, which would be lost. {_STACK} "
                f"If it has no bearing on the answer, give --keep {column}."
            )
    return named


def _numbers(file: OpenFile, table: Table, column: Column, *, may_be_blank: bool = False) -> Floats:
    values, faults = table.numbers(column._replace(unit=None), "number")
    empty = {
        at: FatigueError("is empty. Give a number.")
        for at, value in enumerate(values)
        if value is None and not may_be_blank
    }
    refuse_cells(
        file.place,
        [table.fault(table.rows[at], column, fault) for at, fault in list((empty | faults).items())[:60]],
        10,
    )
    return np.array(values, dtype=float)


def _readable(table: Table, column: Column) -> Floats:
    """NaN where a cell is no number."""
    return np.array(table.numbers(column._replace(unit=None), "number").values, dtype=float)


def _number_steps(file: OpenFile, field: StressField, named: dict[str, Column], names: Sequence[str]) -> None:
    """`names` has one for each result."""
    own = list(dict.fromkeys(names))
    numbers = dict(zip(own, step_numbers(own), strict=True))
    field.steps = [numbers[name] for name in names]
    if "step" in named:
        field.step_names = {number: name for name, number in numbers.items()}
    elif "frame" in named:  # a solver's steps end at whole times
        is_whole = all(re.fullmatch(r"[0-9]+(?:[.,]0*)?", name) for name in names)
        field.may_be_increments = not (is_whole and "time" in words_of(named["frame"]))
        field.step_names = {number: name for name, number in numbers.items() if starts_as_number(name)}
    if any(name != str(number) for name, number in numbers.items()):
        file.notes.append(f"The steps are {listed(f'{number} ({name})' for name, number in numbers.items())}.")


def _stated(file: OpenFile, table: Table, columns: Sequence[Column], hydrostatic: Floats) -> list[Stated]:
    """Those that are case keys. Any other that looks as if it bears on the part stops the answer."""
    stated, unread, unused = [], [], []
    for column in columns:
        key, words = key_stated_by(column), words_of(column)
        if key is None and words in {"class", "cat", "klasse", "curve"}:
            cells = {table.text(row.cells[column.index]).casefold() for row in table.rows} - {""}
            key = "category" if any(map(_WELD_CLASS.fullmatch, cells)) else None
        if key is None and _names_a_weld(table, column):
            stated += stated_words(file, column, "welded", ["true"])
        elif key is None:
            unused.append(column)
            # To a solver the mean stress is that of the three normal ones.
            is_hydrostatic = "mean" in words and np.allclose(
                _readable(table, column), hydrostatic, atol=0.01 * np.nanmax(abs(hydrostatic)), equal_nan=True
            )
            unread += [] if is_hydrostatic or invariant_of(column.heading) or _ORDINARY.search(words) else [column]
        elif KEYS[key].kind != "quantity":
            stated += stated_words(file, column, key, (table.text(row.cells[column.index]) for row in table.rows))
        else:
            values, faults = table.numbers(column._replace(unit=None), "number")
            stated += stated_numbers(file, column, key, np.array(values, dtype=float))
            stated += stated_words(file, column, key, (table.text(table.rows[at].cells[column.index]) for at in faults))
    refuse_unread(table, unread, file.place, _REMEDIES)
    own = _vectors(table.columns) | {column for column in unread if _SOLVERS_OWN.search(words_of(column))}
    refuse_unread(table, [column for column in unread if column not in own], file.place, _LOOSER_REMEDIES)
    if unused := [column for column in table.columns if column in unused or table.is_kept(column)]:
        file.notes.append(f"Columns not used: {listed(map(str, unused), 12)}.")
    return stated


def _names_a_weld(table: Table, column: Column) -> bool:
    if starts_as_number(table.rows[0].cells[column.index]):
        return False
    return "a weld" in meanings_of(column, [row.cells[column.index] for row in table.rows])


def _vectors(columns: Sequence[Column]) -> set[Column]:
    """Those named alike but for an axis, as DX and DY or T1, T2 and T3 are. Factors on each axis are no result."""
    families: dict[str, dict[str, Column]] = {}
    for column in columns:
        if (match := re.fullmatch(r"(?!k|.*fa[ck]tor)(.+?) ?([xyz0-3])", words_of(column))) is not None:
            families.setdefault(match[1], {})[match[2]] = column
    whole = (axes for axes in families.values() if axes.keys() >= set("xy") or axes.keys() >= set("123"))
    return {column for axes in whole for column in axes.values()}
