"""A note such as 'Cycles in thousands', wherever it stands in a table, as the unit of its counts."""

import re
from collections.abc import Sequence

from fatiguedb.errors import FatigueError, attempt, quoted
from fatiguedb.files.tables.cells import shown
from fatiguedb.files.tables.header import Column, starts_as_number
from fatiguedb.files.tables.table import Row, Table
from fatiguedb.units import unit_for

_COUNT_COLUMNS = {"count", "cycles", "reversals"}
_ROWS_AT_EACH_END = 20
_LONGEST_NOTE = 500
_POWERS = {"hundred": 2, "thousand": 3, "tausend": 3, "tsd": 3, "k": 3, "mi": 6, "m": 6, "billion": 9}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−’", "0123456789--'")

_COUNT = r"(?:\b(?:cycles?|counts?|ni?|occurrences|repetitions|reversals|life|anzahl|zyklen)|spiele|spielzahl(?:en)?)"
_WORD = r"(?:hundreds?|thousands?|millions?|billions?|millionen|mio|tausend(?:en)?|tsd|1?,?'?000'?s|'000)\b"
_FIGURE = r"(?:10 ?(?:\^|\*\*) ?-?[1-9]|1(?:\.0)?e[+-]?0?[1-9]|1(?:[,. ']?000)+|10+)(?![.,]?[0-9])"
_TIMES = r"(?:(?<![a-z])x|[×*·]|\btimes|\b(?:multipl(?:y|ied)|divided|scaled) by|\bunits of|\bmultiplier[ :=]*) ?"
_FILLERS = r"are|is|given|stated|shown|listed|expressed|values|column|below|above|to be|must be|sind|per \w+"
_LINK = rf"(?:[ :=,(\[]|\b(?:{_FILLERS})\b)*"
_ENDS = r"(?! ?(?!cycles|per\b)[a-z%])"  # 'Cycles in 100 years' names no multiplier
_SURE = re.compile(
    rf"{_COUNT}{_LINK}(?:(?:in |{_TIMES})?(?P<word>{_WORD})(?! of (?!cycles))"
    rf"|(?:in |/ ?|{_TIMES}|(?<=[(\[]))(?P<figure>{_FIGURE}){_ENDS})"
    rf"|(?:^|\bin |[(\[])(?:(?P<before>{_WORD})(?<=s) of |(?P<prefix>k|m)(?:ilo|ega)?[ -]?)cycles"
    rf"|multiply (?:the |all |each )?{_COUNT} by (?P<by>{_FIGURE}|{_WORD})"
)
_ALONE = re.compile(rf"[ #*(\[]*(?:(?:in |{_TIMES})?(?P<word>{_WORD})|(?:in |{_TIMES})(?P<figure>{_FIGURE}))[ .)\]]*")
# After a figure it is part of a size or of a life: 20 x 1000, 2 x 10^6, 2 million.
_POSSIBLE = re.compile(
    rf"(?<![0-9])(?<![0-9] )(?<!mm )(?:{_TIMES}(?:{_FIGURE}|{_WORD})|\b(?:thousands|millions|1000'?s)\b|'000\b"
    rf"|(?:\bin |[(\[]){_WORD}|\bin (?:10 ?\^|1e)|\b(?:k|kilo|m|mega)cycles)"
)
_STRESS = r"\b(?:stress(?:es)?|ranges?|amplitudes?|loads?|spannung(?:en)?)\b"
_IN_UNIT = r"(?:(?:in )?(?:[kmg]pa|ksi|psi|n/mm2|kn)[ ,()\[\]]*)?"
_SHARE = r"(?:%|per ?cent(?:ages?)?\b|per mille|fractions?\b|shares?\b|prozent)"
_OF_STRESSES = re.compile(
    rf"{_STRESS}{_LINK}{_IN_UNIT}(?:(?:in )?{_TIMES}(?:a factor of )?(?:[0-9]|{_WORD})|/ ?10+\b"
    rf"|(?:in |as (?:a )?){_SHARE}|in (?:tens|tenths|{_WORD}|(?:{_FIGURE}) ?(?:[km]pa|psi|n/mm)))"
    rf"|\b(?:multiply|divide|scale) (?:the |all |each )*(?:stress )?{_STRESS} by"
)
_SHARES = re.compile(rf"{_COUNT}{_LINK}(?:in |as (?:a )?)?{_SHARE}")


def _plain(text: str) -> str:
    text = re.sub(r"(?<=10)(?=[⁻¹²³⁴-⁹])", "^", text[:_LONGEST_NOTE])
    return " ".join(text.translate(_SUPERSCRIPTS).casefold().split()).lstrip("# ")


def _power(match: re.Match[str]) -> int:
    """A heading's N x 10^-3 means thousands too."""
    text = match[match.lastgroup or 0]
    if text[0].isalpha():
        return next(power for word, power in _POWERS.items() if text.startswith(word))
    return int(text[-1]) if re.search(r"[e^*]", text) else text.count("0")


def read_multiplier(table: Table, notes: Sequence[str], place: str) -> None:
    """`notes` are the lines of the title and the comments. A row that is only such a note is taken out."""
    counts = [column for column in table.columns if column.name in _COUNT_COLUMNS and not table.is_kept(column)]
    _refuse_other_scales(table, notes, place, has_counts=bool(counts))
    if not counts:
        return
    column = counts[0]
    sure = {text: _power(match) for text in notes if (match := _SURE.search(_plain(text)))}
    doubtful = [text for text in notes if text not in sure and _POSSIBLE.search(_plain(text))]
    beside = [other.heading for other in table.columns if not other.name]
    rows = table.rows
    for row in rows[:_ROWS_AT_EACH_END] + rows[_ROWS_AT_EACH_END:][-_ROWS_AT_EACH_END:]:
        text = " ".join(shown(cell) for cell in row.cells if cell is not None)
        if not _is_note(row, table.columns):
            beside += [shown(row.cells[other.index]) for other in table.columns if not other.name]
        elif match := _SURE.search(_plain(text)) or (row.cells[column.index] and _ALONE.fullmatch(_plain(text))):
            sure[text] = _power(match)
            rows.remove(row)
        elif _POSSIBLE.search(_plain(text)):
            doubtful.append(text)
    # Beside one row, a note may be meant for that row alone.
    doubtful += [text for text in beside if _SURE.search(_plain(text)) or _ALONE.fullmatch(_plain(text))]
    if sure or doubtful:
        _apply(table, counts, sure, doubtful, place)


def _refuse_other_scales(table: Table, notes: Sequence[str], place: str, *, has_counts: bool) -> None:
    """A note that scales the stresses, or makes shares of the counts, which no heading of the count settles."""
    has_stresses = any((column.name or "").startswith(("stress", "shear", "axial")) for column in table.columns)
    ends = table.rows[:_ROWS_AT_EACH_END] + table.rows[-_ROWS_AT_EACH_END:]
    rows = (" ".join(map(shown, row.cells)) for row in ends if _is_note(row, table.columns))
    for text in (*notes, *rows):
        note = f"{place}: the note {quoted(text.strip('# '))}"
        if has_stresses and _OF_STRESSES.search(_plain(text)):
            raise FatigueError(
                f"{note} may scale the stresses, and would not be used. Write the full stresses in the table, "
                "then remove the note."
            )
        if has_counts and _SHARES.search(_plain(text)):
            raise FatigueError(
                f"{note} makes the counts shares of a total, and would not be used. Write each row's own number "
                "of cycles, its share of that total, then remove the note."
            )


def _is_note(row: Row, columns: Sequence[Column]) -> bool:
    filled = [row.cells[column.index] for column in columns if column.name and row.cells[column.index] is not None]
    return len(filled) <= 2 and not any(map(starts_as_number, filled))


def _apply(table: Table, counts: list[Column], sure: dict[str, int], doubtful: list[str], place: str) -> None:
    column, powers, text = counts[0], set(sure.values()), quoted(next(iter([*sure, *doubtful])).strip("# "))
    if column.unit:
        own = attempt(lambda: unit_for(column.unit or "", "count", is_heading=True))
        if not isinstance(own, FatigueError) and any(10**power != own.factor for power in powers):
            raise FatigueError(f"{place}: the heading {column} and the note {text} disagree. Keep the true one.")
    elif len(powers) == len(counts) == 1 and min(powers) >= 3:
        table.columns[table.columns.index(column)] = column._replace(unit=f"x{10 ** min(powers)}")
        table.notes.append(f"{column} was multiplied by {10 ** min(powers):,}, as the note {text} says.")
    else:
        plain = "" if sure else f" If it concerns no number in the table, write '{column.heading} (cycles)'."
        raise FatigueError(
            f"{place}: the note {text} may multiply the column {column}, and would not be used. Put it in the "
            f"heading, as in '{column.heading} (thousands)', or multiply the numbers and remove the note.{plain}"
        )
