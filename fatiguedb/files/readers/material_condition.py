"""A column that gives the heat treatment or temper of each row's material."""

import re
from collections.abc import Sequence

from fatiguedb.files.tables.cells import shown
from fatiguedb.files.tables.header import Column
from fatiguedb.files.tables.meanings import words_of
from fatiguedb.files.tables.table import Table

_CERTAIN = re.compile(
    r"(material |alloy )?(heat ?treat(ment|ed)?|temper|ht)( condition| state| designation)?|"
    r"(material|mat|alloy|steel|delivery|supply|supplied|treatment) (condition|cond|state|treatment)|"
    r"condition of (supply|delivery|material)|w(ä|ae)rmebehandlung(szustand)?|"
    r"(liefer|werkstoff|material|behandlungs)zustand"
)
_POSSIBLE = re.compile(r"\b(condition|cond|state|status|treat\w*|delivery|supply|process)\b|zustand|behandlung")
_CONDITION = re.compile(
    r"anneal|normali[sz]|quench|tempered|hardened|heat.treated|untreated|spheroidi|glüht|vergütet|gehärtet|"
    r"\b(aged|(hot|cold|as).(rolled|drawn|finished)|(half|quarter|full).hard)\b|^\+ ?[a-z]{1,2}[0-9]*$|"
    r"^(q ?[&+]? ?t[0-9]*|t[3-9][0-9]*|h[0-9]{2,4}|o|n|ann|norm\.|cd|hr|soft)$"
)
_NO_CONDITION = frozenset({"none", "no", "keine", "nein", "ohne", "pwht", "stress relieved"})
_SHORT = {"quenched and tempered": "qt", "q t": "qt", "vergütet": "qt", "normalized": "n", "normalised": "n"}


def is_certain(column: Column) -> bool:
    return bool(_CERTAIN.fullmatch(words_of(column)))


def condition_columns(table: Table, unread: Sequence[Column]) -> list[Column]:
    """Condition or State may be the load's or the drawing's, so there the cells decide."""

    def holds_conditions(column: Column) -> bool:
        texts = {shown(row.cells[column.index]).casefold()[:60] for row in table.rows}
        return "y" not in texts and any(map(_CONDITION.search, texts))

    return [c for c in unread if is_certain(c) or (_POSSIBLE.search(words_of(c)) and holds_conditions(c))]


def with_condition(material: str, condition: str) -> str:
    """The two as one name, unless the material's already ends in the condition."""
    is_said = condition.casefold() in _NO_CONDITION or _shortened(material).endswith(f" {_shortened(condition)}")
    return material if is_said else f"{material} {condition}"


def _shortened(text: str) -> str:
    words = " ".join(re.findall(r"\w+", text.casefold()))
    return re.sub(rf"\b({'|'.join(_SHORT)})$", lambda match: _SHORT[match[0]], words)
