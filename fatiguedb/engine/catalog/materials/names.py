"""From a name to the record that it means: as it stands, in another spelling, or as a comparable grade."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, product

from fatiguedb.engine.catalog.materials.matching import (
    Alternatives,
    SeveralConditionsError,
    candidates,
    full_name,
    is_called,
    records_called,
    several_conditions,
)
from fatiguedb.engine.catalog.materials.sections import weakest
from fatiguedb.errors import NotFoundError, attempt, quoted
from fatiguedb.model.catalog import Catalog
from fatiguedb.model.records import Equivalent, Material
from fatiguedb.model.records.material import grade_of
from fatiguedb.names import name_key

_MOST_NAMES_KEPT = 4096
# What several records' names begin with: A500 of its grades, S420 of S420N and S420M, 6082 of its tempers.
_STEM = re.compile(r"(?:ASTM |ASME S)?(A-?[0-9]+(?= )|S[0-9]{3}(?=[A-Z])|[0-9]{4}(?=-)|API 5L|SAE J429)")


def find_alternatives(catalog: Catalog, name: str) -> Alternatives:
    known = catalog.derived(_known_names)
    found = known.get(name)
    if found is None:
        found = records_called(catalog, name) or _otherwise(catalog, name)
        if len(known) < _MOST_NAMES_KEPT:
            known[name] = found
    return found


def code_listing(catalog: Catalog, name: str) -> Material | None:
    """A code's own record of the grade, unless the name is an id, asks for another condition or is the company's."""
    from fatiguedb.engine.catalog.materials.spellings import spellings

    found = attempt(partial(find_alternatives, catalog, name))
    if isinstance(found, Alternatives):
        owned = catalog.ownership(Material, [record.id for record in found.chosen])
        if any(mark.changed for mark in owned.values()) or found.chosen[0].id.casefold() == name.casefold():
            return None
    elif not isinstance(found, SeveralConditionsError):
        return None
    for spelling in (name, *spellings(name.casefold())):
        key = name_key(spelling)
        rows = [row for row in candidates(catalog, key) if is_called(row, key, whole=False) and not row.withdrawn]
        if rows:
            owned = catalog.ownership(Material, [row.id for row in rows])
            rows = [] if any(mark.is_own for mark in owned.values()) else [row for row in rows if row.listed_by]
            return weakest([row for row in rows if name_key(row.name) == key] or rows) if rows else None
    return None


def _known_names(_: Catalog) -> dict[str, Alternatives]:
    return {}


def _otherwise(catalog: Catalog, name: str) -> Alternatives:
    from fatiguedb.engine.catalog.materials.spellings import spellings, without_kind

    text, families = without_kind(name)
    texts = [*spellings(name.casefold()), *spellings(text)] if families else list(spellings(text))
    plain = set(spellings(name.casefold())) if families else set()
    for spelling in texts:
        allowed = () if spelling in plain else families
        if found := records_called(catalog, spelling, allowed, shown=name):
            return found._replace(read_as=found.chosen[0].name if found.by_default else full_name(found.chosen[0]))
    equivalences = [
        (row, rest)
        for row, rest in _equivalences(catalog, texts)
        if not families or any(record.family in families for record in comparable_records(catalog, row))
    ]
    for row, rest in equivalences:
        if found := _comparable(catalog, row, rest):
            return found
    if same_grade := _of_grade(catalog, texts, families):
        raise several_conditions(f"{quoted(name)} names no one condition or grade that the library has.", same_grade)
    if comparable := [record for row, _ in equivalences[:1] for record in comparable_records(catalog, row)]:
        cause = f"{quoted(name)} has no record. Comparable grades, not the same, are known in these conditions."
        raise several_conditions(cause, comparable)
    raise NotFoundError(
        f"{quoted(name)} is not in the library.{_nearest(catalog, text, families)} "
        "Search with `fatiguedb materials list WORDS`, or give sut and sy.",
        "material",
    )


def _beginnings(text: str) -> Iterator[tuple[str, str]]:
    """Each way to part a grade from a condition, the longest grade first."""
    gaps = [gap.start() for gap in re.finditer(r"[ +,]|(?<=[0-9]{3})-(?=[thof])", text)]
    return ((name_key(text[:end]), text[end:]) for end in (len(text), *reversed(gaps)))


def _of_grade(catalog: Catalog, texts: Sequence[str], families: Sequence[str]) -> list[Material]:
    """The records of a standard that has several grades, or of a grade that is known in other conditions only."""
    rows = [row for row in catalog.live(Material) if not families or row.family in families]
    keys = {name_key(text) for text in texts}
    if found := [row for row in rows if (stem := _STEM.match(row.name)) and name_key(stem[1]) in keys]:
        return found
    for key in dict.fromkeys(grade for text in texts for grade, _ in _beginnings(text)):
        if found := [row for row in candidates(catalog, key) if key in row.grade_keys() and row in rows]:
            return found
    return []


def _equivalences(catalog: Catalog, texts: Sequence[str]) -> Iterator[tuple[Equivalent, str]]:
    rows = {name_key(name): row for row in reversed(catalog.live(Equivalent)) for name in row.names}
    return ((rows[grade], rest) for text in texts for grade, rest in _beginnings(text) if grade in rows)


def comparable_records(catalog: Catalog, row: Equivalent) -> list[Material]:
    keys = set(map(name_key, row.names))
    return [record for record in catalog.materials_named(keys) if not record.withdrawn]


def _comparable(catalog: Catalog, row: Equivalent, rest: str) -> Alternatives | None:
    """The weakest with design values. A bare name is never taken for a hardened or cold-worked condition."""
    from fatiguedb.engine.catalog.materials.spellings import spellings

    found = []
    for other in row.names:
        answers = (attempt(partial(records_called, catalog, text)) for text in spellings(f"{other}{rest}".casefold()))
        found.append(next(filter(None, answers), None))
    usable = [one for one in found if isinstance(one, Alternatives) and one.chosen[0].basis != "single test"]
    is_open = any(isinstance(one, SeveralConditionsError) for one in found)
    if usable and (rest or not (is_open or any(is_hardened(one.chosen[0]) for one in usable))):
        return min(usable, key=lambda one: weakest(one.chosen).sut or 0)._replace(stands_in=row)
    return None


def is_hardened(record: Material) -> bool:
    return record.size_rule not in (None, "structural") or (record.family == "steel" and (record.sut or 0) > 1000)


def _shape(key: str) -> str:
    return re.sub("[0-9]", "0", key)


def _nearest(catalog: Catalog, text: str, families: Sequence[str]) -> str:
    """Only names of the same make: a number that differs in its last digits, or a word with a slip in it."""
    from difflib import SequenceMatcher

    keys = [key[:60] for key, _ in islice(_beginnings(text), 4) if key]
    scores: dict[str, float] = {}
    for record in catalog.live(Material):
        for grade, key in product(record.grade_keys() if not families or record.family in families else (), keys):
            if _shape(grade) == _shape(key) and grade[:-1] in (key[:-1], key[:-2] + key[-1]):
                least = 0.5
            elif sum(map(str.isalpha, key)) > 3 and grade[:1] == key[0]:
                least = 0.8
            else:
                continue
            if (score := SequenceMatcher(None, key, grade).ratio()) >= least:
                score += sorted(key) == sorted(grade)
                scores[grade_of(record)] = max(score, scores.get(grade_of(record), 0))
    near = sorted(scores, key=lambda name: (-scores[name], name))[:5]
    return f" Nearest, and not the same: {'; '.join(near)}." if near else ""


def calling_name(catalog: Catalog, record: Material) -> str:
    """Its name where that finds this record, or its series of size bands; else its id."""
    for name in (record.name, full_name(record)):
        found = attempt(partial(records_called, catalog, name))
        if isinstance(found, Alternatives) and any(chosen.id == record.id for chosen in found.chosen):
            return name
    return record.id


def reading_of(name: str, found: Alternatives, record: Material) -> str | None:
    if found.stands_in:
        return f"{quoted(name)} has no record. {full_name(record)} is a comparable grade, NOT the same, and is used."
    if found.passed_over and found.by_default:
        return f"The name leaves the condition open, and is taken as {full_name(record)}."
    if record.condition and found.by_default:
        return f"The name leaves the condition open; the library has only this one: {record.condition}."
    return f"{quoted(name)} is read as {found.read_as}." if found.read_as else None
