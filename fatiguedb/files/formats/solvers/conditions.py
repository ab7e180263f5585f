"""Results that state a case key, such as a temperature or a shell's thickness."""

import re
from collections.abc import Iterable
from pathlib import PurePath

import numpy as np

from fatiguedb.files.source import OpenFile
from fatiguedb.files.tables.header import Column, is_among, read_column
from fatiguedb.files.tables.meanings import words_of
from fatiguedb.files.tables.synonyms import CASE_HEADINGS
from fatiguedb.model.exchange.field import Stated
from fatiguedb.model.keys import CYCLE_KEYS, KEYS, keys_in
from fatiguedb.model.loads import Floats
from fatiguedb.units import find_unit

# In a solver's results these words mean other things, or they are loads, which the tensors hold.
_OTHERWISE_MEANT = keys_in("Units", "Stress", "Combined stress", "Force", "Method") | {
    *(*CYCLE_KEYS, "b", "c", "q", "modulus", "history", "spectrum", "psd", "sn_curve", "tags", "residue", "duration")
}
_SOLVERS_WORDS = {
    "temperature": re.compile(r"\btemp\b|temperatur|^(nt( 11)?|ndtemp|bfe?( ?temp)?)$"),
    "thickness": re.compile(r"\bthick(ness)?\b|dicke\b|^(sth|thk)$"),
    "category": re.compile(r"^(fat|(fat|weld|fatigue|detail|s ?n) ?(class|cat|category)|kerb(fall)?klasse)$"),
    "material": re.compile(r"^mat(erial)? ?(ids?|no|number|num|name)?$"),
}
_PLATE = re.compile(r"t ?[fwp]?|plate|wall|blech")  # a thickness, where the unit is a length
_DERIVED = re.compile(r"gradient|rate|flux|strain|stress|change|direction|through")


def key_stated_by(column: Column) -> str | None:
    words, unit = words_of(column), find_unit(column.unit or "")
    name = read_column(column.index, column.heading, CASE_HEADINGS).name
    if name is None and not _DERIVED.search(words):
        name = next((key for key, pattern in _SOLVERS_WORDS.items() if pattern.search(words)), None)
        name = name or ("temperature" if unit and unit.dimension == "temperature" else None)
        name = name or ("thickness" if unit and unit.dimension == "length" and _PLATE.fullmatch(words) else None)
    return None if name in _OTHERWISE_MEANT else name


def stated_numbers(file: OpenFile, column: Column, key: str, values: Floats, step: int | None = None) -> list[Stated]:
    values = values[np.isfinite(values)]
    if KEYS[key].kind != "quantity":
        return stated_words(file, column, key, (f"{value:g}" for value in np.unique(values)))
    if KEYS[key].least > 0:  # solvers write zero where there is none, as for the thickness of a solid
        values = values[values != 0]
    unit = column.unit or read_column(column.index, column.heading, CASE_HEADINGS).unit
    unit = "" if unit is None or KEYS[key].dimension == "number" else f" {unit}"
    ends = (values.min(), values.max()) if values.size else ()
    return stated_words(file, column, key, (f"{end:.6g}{unit}" for end in ends), step)


def stated_words(
    file: OpenFile, column: Column, key: str, words: Iterable[str], step: int | None = None
) -> list[Stated]:
    values = [word for word in dict.fromkeys(words) if word]
    if not values or is_among(column, file.keep):
        return []
    return [Stated(key, PurePath(file.place).name, column.heading, values, step)]


def stated_by_array(file: OpenFile, name: str, values: Floats, step: int | None = None) -> list[Stated]:
    column = read_column(-1, name, {})
    return stated_numbers(file, column, key, values.ravel(), step) if (key := key_stated_by(column)) else []
