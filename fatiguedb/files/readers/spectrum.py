"""Reading a load spectrum: blocks of cycles, each with its stresses and its count."""

import re
from typing import Any, NamedTuple

from fatiguedb.errors import FatigueError, listed, quoted
from fatiguedb.files.formats.known import read_table
from fatiguedb.files.source import FilePath
from fatiguedb.files.tables.cells import Cell
from fatiguedb.files.tables.header import Column, is_stress_unit, is_unit, units_mentioned
from fatiguedb.files.tables.loadings import Kind, kind_of, loading_for, loading_note, scale_remedy
from fatiguedb.files.tables.meanings import Meaning, meanings_of, period_of, refuse_unread, words_of
from fatiguedb.files.tables.synonyms import CASE_HEADINGS, spellings
from fatiguedb.files.tables.table import Row, Table, refuse_cells
from fatiguedb.model.keys import BLOCK_SHEAR_KEYS, CYCLE_KEYS
from fatiguedb.units import parse_quantity

Block = dict[str, float | str]

_PARTS = ("max", "min", "amplitude", "range", "mean")
_STRESSES = tuple(f"stress_{part}" for part in _PARTS)
_SHEARS = tuple(f"shear_{part}" for part in _PARTS)
_QUANTITIES = {
    "stress": "load|force|strain|moment|bending|bending stress|bending moment|normal|normal stress",
    "axial": "axial|axial stress|axial force|axial load",
    "shear": "shear|shear stress|shear force|shear load|shear strain|torsion|torsion stress|torsional|torsional stress|"
    "torsional moment|torque|tau|τ",
}
_NAMES = (
    {spelling: name for spelling, name in CASE_HEADINGS.items() if name in (*CYCLE_KEYS, *BLOCK_SHEAR_KEYS)}
    | spellings(
        {
            f"{family}_{part}": "|".join(f"{word} {part}|{part} {word}" for word in words.split("|"))
            for family, words in _QUANTITIES.items()
            for part in _PARTS
        }
    )
    | spellings(
        {
            "stress_range": "ranges",
            "stress_amplitude": "amplitudes|amp",
            "stress_mean": "means",
            "shear_range": "Δτ|delta tau",
            "count": "counts|cycles|n|ni|cycle count|number of cycles|no. of cycles|num cycles|n cycles|applied cycles|"
            "occurrences|repetitions|Anzahl|Lastspiele|Schwingspiele|Zyklen",
            "stress": "S|σ|sigma|stress level|Spannung",
        }
    )
)
_CUMULATIVE = re.compile(r"cumul|kumul|exceed|summenh|\bcum\b", re.IGNORECASE)
_LIFE = re.compile(r"\b(life|nf|n f|failure|endurance)\b|lebensdauer|ertragbar")
_REMEDIES: dict[Meaning, str] = {
    "a mean stress": "Call it Mean, Max, Min or R.",
    "a notch": "A part has one notch: give it as --kt or --scf, or multiply each block by its own.",
    "a load": "Give it as a stress: a normal one within Range, Amplitude, Mean, Max or Min, and that of a torque as "
    "Shear range, Shear amplitude or Shear mean.",
    "a factor or service condition": "Give it as a flag, or multiply each block by it.",
    "a count": "Multiply it into the column Count.",
    "a multiple of the count": "Multiply it into the column Count.",
    "a factor": "Multiply each block's stresses by it.",
    "a kind of loading": "Give shear stresses in columns of their own, such as Shear range; for axial ones, --loading.",
    **dict.fromkeys(
        ("a dimension", "a roughness", "a surface finish", "an environment"),
        "It describes the part: give it as a flag, such as --thickness, --finish or --environment, and remove it.",
    ),
}
_COUNTED = re.compile(r"cycle|count|lift|spectrum|spiele|zyklen|anzahl|kollektiv", re.IGNORECASE)
_WORKING_DAYS = 2.0  # calendar time over working time: a count a working day may rightly be spread over more
_NO_STRESS = re.compile(r"force|strain|moment|torque|load", re.IGNORECASE)
_FAMILIES: dict[Kind | None, str] = {"torque": "shear", "shear": "shear", "axial": "axial"}
_SHEAR_CYCLES = ({"max", "min"}, {"amplitude", "mean"}, {"range", "mean"}, {"amplitude"}, {"range"}, {"mean"})


class Spectrum(NamedTuple):
    blocks: list[Block]  # a stress is a bare number if the file gives no unit, else text such as "12.5 ksi"
    notes: list[str]
    loading: str | None = None  # that the headings give, where the case has none


def read_spectrum(
    path: FilePath, *, scaled: bool = False, loading: object = None, duration: object = None, **options: Any
) -> Spectrum:
    """The blocks in a file. `scaled` admits loads and strains, which then come as bare numbers.

    `loading` and `duration` are the case's, which the headings and the title must not contradict.
    """
    table = read_table(path, _NAMES, **options)
    notes, place = list(table.notes), str(path)
    columns = _block_columns(table, place, notes)
    columns = _with_stress_units(columns, table, place, notes)
    if duration is not None:
        _refuse_other_rate(table.title, parse_quantity(duration, "time", key="duration"), place)
    main = [column for name, column in columns.items() if name in _STRESSES]
    title = [] if columns.keys() & set(_SHEARS) else table.title.splitlines()
    kinds = {column: kind_of(column, title) for column in main}
    first = max(main, key=lambda column: kinds[column] is not None)
    kind = kinds[first]
    _check_loads(columns, kind, place, scaled=scaled)
    way_out = "name it so, as in 'Bending amplitude'"
    implied = loading_for(kind, loading, f"{place}: the column {first}", way_out, is_load=_is_load(first))
    if implied:
        notes.append(loading_note(str(first), implied))
    blocks: list[Block] = []
    faults: list[str] = []
    has_ends_or_range = not columns.keys().isdisjoint({"stress_max", "shear_max", "shear_range"})
    for row in table.rows:
        block: Block = {}
        faults_before = len(faults)
        for name, column in columns.items():
            cell = row.cells[column.index]
            try:
                if cell is not None or name == "count" or _is_needed(row, column, columns):
                    block[name] = _value(table, column, cell, scaled=scaled)
            except FatigueError as error:
                faults.append(table.fault(row, column, error))
        if has_ends_or_range and len(faults) == faults_before:
            try:
                _check_order(block, "stress")
                _reduce_shear(block)
            except FatigueError as error:
                faults.append(f"{table.where(row)}: {error.reason}")
        blocks.append(block)
    refuse_cells(str(path), faults)
    if not blocks:
        raise FatigueError(f"{path}: there are no rows under the header. Give one block a row.")
    return Spectrum(blocks, notes, implied)


def _by_family(table: Table, place: str) -> dict[str, Column]:
    """The main cycle under the stress_* names, whichever kind of stress it is, and any shear beside it."""
    families: dict[str, dict[str, Column]] = {family: {} for family in _QUANTITIES}
    others = {}
    for column in table.columns:
        family, _, part = (column.name or "").partition("_")
        if part in _PARTS:
            family = _FAMILIES.get(kind_of(column), family)
            if (twin := families[family].setdefault(part, column)) is not column:
                raise FatigueError(f"{place}: the columns {twin} and {column} give the same. Add them into one.")
        elif column.name:
            others[column.name] = column
    normal, axial, shear = families.values()
    if axial and (normal.keys() - {"mean"} or normal.keys() & axial.keys() or any(map(kind_of, normal.values()))):
        raise FatigueError(
            f"{place}: a block has one normal stress, and the column {next(iter(axial.values()))} gives a second. "
            "Add the two stresses into Amplitude and Mean; if the axial one alternates, give --loading axial."
        )
    normal |= axial
    if not normal:
        normal, shear = shear, {}
    if shear and shear.keys() not in _SHEAR_CYCLES:
        raise FatigueError(
            f"{place}: the shear ({listed(map(str, shear.values()))}) is not one cycle. Give Shear max and Shear min; "
            "or Shear range or Shear amplitude, with any Shear mean."
        )
    named = {f"stress_{part}": c for part, c in normal.items()} | {f"shear_{part}": c for part, c in shear.items()}
    renamed = {name: column._replace(name=name) for name, column in (named | others).items()}
    return dict(sorted(renamed.items(), key=lambda item: item[1].index))


def _block_columns(table: Table, place: str, notes: list[str]) -> dict[str, Column]:
    columns = _by_family(table, place)
    headings = listed(quoted(column.heading) for column in table.columns)
    cumulative = [column for column in table.columns if _CUMULATIVE.search(column.heading)]
    if cumulative and ("count" not in columns or columns["count"] in cumulative):
        raise FatigueError(
            f"{place}: the column {quoted(cumulative[0].heading)} is cumulative. "
            "Give each block's own cycles, the difference between neighbouring rows, in a column called Count."
        )
    bare = columns.pop("stress", None)
    stresses = columns.keys() & set(CYCLE_KEYS)
    if not (
        stresses & {"stress_range", "stress_amplitude"}
        or (len(stresses) > 1 and (not bare or "stress_max" in stresses))
    ):
        if shear := next((c for c in table.columns if kind_of(c) in {"torque", "shear"}), None):
            word = "Torque" if kind_of(shear) == "torque" else "Shear"
            raise FatigueError(
                f"{place}: the headings ({headings}) do not give a stress cycle. Say in each which stress it is and "
                f"which part of the cycle, as in '{word} range', '{word} mean' or 'Bending amplitude'."
            )
        if bare:
            raise FatigueError(
                f"{place}: the column {quoted(bare.heading)} could be a range or an amplitude, which is half of it. "
                "Call it Range or Amplitude."
            )
        raise FatigueError(
            f"{place}: the headings ({headings}) do not give a stress cycle. "
            "Call a column Range or Amplitude, or give two of Max, Min, Mean and R."
        )
    rates = [column for column in table.columns if _is_rate(table, column)]
    if rates and ("count" not in columns or columns["count"].index in {rate.index for rate in rates}):
        rate = next((rate for rate in rates if rate.name == "count"), rates[0])
        raise FatigueError(
            f"{place}: the column {rate} is a rate. If it counts the cycles, call it Count, with any multiplier in "
            f"brackets, and {_duration_for(rate.heading)}."
        )
    if "count" not in columns:
        raise FatigueError(
            f"{place}: none of the headings ({headings}) is the number of cycles. Call that one Count, with any "
            "multiplier in brackets, as in 'Count (x1000)'."
        )
    read = {column.index for column in columns.values()}
    unused = [column for column in table.columns if column.index not in read]
    # Beside a whole cycle and its count, a life is only the spreadsheet's own working.
    doubtful = [column for column in unused if not _LIFE.search(words_of(column))]
    remedies = _REMEDIES.copy()
    if rates:
        remedies["a count"] = remedies["a multiple of the count"] = (
            f"Make Count the cycles in that time, multiplying by it where it repeats them, remove it, and "
            f"{_duration_for(rates[0].heading)}."
        )
    refuse_unread(table, doubtful, place, remedies)
    if line := next(filter(period_of, table.title.splitlines()), None):
        notes.append(f"The title {quoted(line)} states a rate. If it is that of the counts, {_duration_for(line)}.")
    if unused:
        notes.append(f"Columns not used: {listed(map(str, unused))}.")
    return columns


def _is_rate(table: Table, column: Column) -> bool:
    """Judged on a figure of 2, since a count of one a day is a rate too."""
    is_rate = period_of(column.heading) and "a multiple of the count" in meanings_of(column, ["2"])
    return bool(is_rate) and not table.is_kept(column)


def _period_in(text: str) -> str:
    number, _, period = (period_of(text) or "").partition(" ")
    return f"{number} {period}" if period != "month" else f"{float(number) * 365.25 / 12:g} days"


def _duration_for(text: str) -> str:
    return f'give --duration "{_period_in(text)}" with --years'


def _refuse_other_rate(title: str, seconds: float, place: str) -> None:
    """A shorter duration is left alone: it gives more cycles, and may be a day's working hours."""
    for line in filter(period_of, title.splitlines()):
        if _COUNTED.search(line) and seconds > _WORKING_DAYS * parse_quantity(_period_in(line), "time"):
            raise FatigueError(
                f"{place}: the title {quoted(line)} states a shorter time than the duration given. If the counts "
                f"are for that time, {_duration_for(line)}; if not, remove it from the title."
            )


def _with_stress_units(columns: dict[str, Column], table: Table, place: str, notes: list[str]) -> dict[str, Column]:
    """A stress column with no unit of its own takes the one that the others, or the title, give."""
    stresses = {name: column for name, column in columns.items() if name in (*_STRESSES, *_SHEARS)}
    bare = [column for column in stresses.values() if not column.unit]
    stated = units_mentioned([[column.unit for column in stresses.values()]], loads=True) or table.title_units
    stated = stated or units_mentioned([[table.title]], loads=True)
    if bare and len(stated) > 1:
        raise FatigueError(
            f"{place}: the column {quoted(bare[0].heading)} could be in {' or '.join(stated)}. "
            "Put its unit in its heading."
        )
    if bare and stated:
        notes.append(f"{listed(quoted(c.heading) for c in bare)}: taken to be in {stated[0]}, which the file mentions.")
        # A torque is in no unit of stress, whatever its neighbours are in.
        takers = [c for c in bare if not (is_stress_unit(stated[0]) and kind_of(c) == "torque")]
        stresses |= {column.name or "": column._replace(unit=stated[0]) for column in takers}
    return columns | stresses


def _is_load(column: Column) -> bool:
    return not is_stress_unit(column.unit) if column.unit else bool(_NO_STRESS.search(column.heading))


def _check_loads(columns: dict[str, Column], kind: Kind | None, place: str, *, scaled: bool) -> None:
    """Columns that are no stresses need a scale, and one scale must serve them all."""
    stresses = [column for name, column in columns.items() if name in (*_STRESSES, *_SHEARS)]
    loads = list(filter(_is_load, stresses))
    if not loads:
        return
    if any(column.name in _SHEARS for column in stresses):
        raise FatigueError(
            f"{place}: the column {loads[-1]} is no stress, and one --scale cannot serve both a normal and a shear "
            "stress. Give stresses, under headings such as 'Amplitude (MPa)' and 'Shear mean (MPa)'. On a solid shaft "
            "of d mm, M N*m of bending gives 32000 M / (pi d^3) MPa, and a torque of T N*m 16000 T / (pi d^3) MPa."
        )
    if not scaled:
        raise FatigueError(f"{place}: the column {loads[0]} {_needs_scale(kind, loads[0].unit)}")
    quantities = {word.casefold() for column in loads for word in _NO_STRESS.findall(column.heading)} - {"load"}
    if len({column.unit for column in stresses}) > 1 or len(quantities) > 1:
        raise FatigueError(f"{place}: one --scale cannot serve columns in different units. Give them all as stresses.")


def _needs_scale(kind: Kind | None, unit: str | None) -> str:
    fault = f"is in {quoted(unit)}, which is not a unit of stress" if unit else "does not seem to be a stress"
    return f"{fault}. {scale_remedy(kind, unit)}."


def _is_needed(row: Row, column: Column, columns: dict[str, Column]) -> bool:
    """An empty stress is a fault unless two others fix the cycle: an empty mean is not taken for zero."""
    if column.name in _SHEARS:
        return True
    given = [name for name, other in columns.items() if name in CYCLE_KEYS and row.cells[other.index] is not None]
    sizes = {"stress_range", "stress_amplitude"}
    return len(given) < 2 and not (column.name in sizes and sizes.intersection(given))


def _value(table: Table, column: Column, cell: Cell, *, scaled: bool) -> float | str:
    if column.name == "stress_ratio":
        return table.number(column, cell, "number")
    number, unit = (table.number(column, cell, "count"), "") if column.name == "count" else table.written(column, cell)
    if number < 0 and column.name in {"count", "stress_range", "stress_amplitude", "shear_range", "shear_amplitude"}:
        raise FatigueError(f"{quoted(cell)} is negative. Give zero or more.")
    if unit and not is_stress_unit(unit):
        fault = (
            _needs_scale(kind_of(column), unit)
            if is_unit(unit) and not scaled
            else "is not a number. Give a unit in the heading."
        )
        raise FatigueError(f"{quoted(cell)} {fault}")
    unit = unit or (column.unit if column.name != "count" else None) or ""
    return f"{number!r} {unit}" if is_stress_unit(unit) else number


def _check_order(block: Block, family: str) -> None:
    highest, lowest = block.get(f"{family}_max"), block.get(f"{family}_min")
    if highest is None or type(highest) is not type(lowest):
        return
    if parse_quantity(highest, "stress") < parse_quantity(lowest, "stress"):
        raise FatigueError("the maximum is below the minimum. Swap them.")


def _reduce_shear(block: Block) -> None:
    """To the amplitude and the mean, which are all that a block can say of its shear."""
    if "shear_range" in block:
        number, _, unit = str(block.pop("shear_range")).partition(" ")
        block["shear_amplitude"] = f"{float(number) / 2!r} {unit}" if unit else float(number) / 2
    elif "shear_max" in block:
        _check_order(block, "shear")
        ends = block.pop("shear_max"), block.pop("shear_min")
        if type(ends[0]) is not type(ends[1]):
            raise FatigueError("only one of the shear's two ends has a unit. Put it in both headings.")
        high, low = (parse_quantity(end, "stress") for end in ends)
        for name, stress in zip(BLOCK_SHEAR_KEYS, ((high - low) / 2, (high + low) / 2), strict=True):
            block[name] = f"{stress!r} MPa" if isinstance(ends[0], str) else stress
