"""Why a node has several rows in a table: as load cases, which make a cycle, or as places, which are judged apart."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fatiguedb.errors import FatigueError
from fatiguedb.files.formats.solvers.conditions import key_stated_by
from fatiguedb.files.formats.solvers.invariants import invariant_of
from fatiguedb.files.source import OpenFile
from fatiguedb.files.tables.cells import Cell, shown
from fatiguedb.files.tables.header import Column, starts_as_number
from fatiguedb.files.tables.meanings import words_of
from fatiguedb.files.tables.table import Table

Groups = dict[tuple[str, ...], list[int]]

_NUMBERED = r" ?(id|no|nr|num|number|name|label|index)?"
# Too loose to be headings of the step: they count only where they tell a node's rows apart.
_LOAD_CASE = re.compile(
    r"(l ?[cfks]|(load|output|result|design|analysis|sub)? ?(case|set|step|combination|comb|combo|condition|state)|"
    rf"load(ing)?|scenario|last(fall)?(kombination|schritt)?|kombination|cas de charge){_NUMBERED}"
)
_PLACE = re.compile(
    r"(elem(ent)?|el|eid|cell|area( ?elem)?|member|(shell )?(face|side|surface|layer)|ply|lamina|"
    r"fib(er|re)( distance)?|"
    r"(section|sect?|integration|int|gauss) ?(point|pt)|ip|corner|(part )?instance|part|body|region|section|property|"
    rf"pid|top bottom|seite|schicht|fläche){_NUMBERED}"
)
_FACE = re.compile(r"top|bot(tom)?|mid(dle)?|upper|lower|inner|outer|s?(pos|neg)|z ?[12]|[+-] ?z|z ?[+-]|oben|unten")
_RESULT = re.compile(r"stress|strain|spannung|dehnung|displace|deform|energy|error|^(u|e|le|pe|ep\w\w) ?[xyz123]{1,2}$")


def rows_by_result(file: OpenFile, table: Table, named: dict[str, Column]) -> Groups:
    """The rows of each step and frame. A column that proves to be the step is added to `named`."""
    others = [column for column in table.columns if column not in named.values()]
    places = [column for column in others if table.is_kept(column) or _is_place(table, column)]
    own = [named["node"]] if "node" in named else [named[axis] for axis in "xyz" if axis in named]
    while True:
        results = [named[name] for name in ("step", "frame") if name in named]
        repeats = [rows for rows in _groups(table, [*results, *own, *places]).values() if len(rows) > 1]
        telling = [column for column in others if column not in results and _tells_apart(table, column, repeats)]
        step = next((column for column in telling if _LOAD_CASE.fullmatch(words_of(column))), None)
        if step is None or "step" in named:
            break
        named["step"] = step
        file.notes.append(f"The column {step} is taken as the step.")
    groups = _groups(table, results)
    if repeats and (own or places):
        if unknown := next((column for column in telling if not _is_result(table, column, len(repeats))), None):
            raise _not_understood(file, table, unknown, repeats, named.get("step"))
        _refuse_pasted_tables(file, table, repeats, groups)
        file.notes.append("Some nodes have several rows. Each is judged apart, as an element's or a shell's faces are.")
    return groups


def _cells(table: Table, column: Column) -> set[Cell]:
    return {shown(row.cells[column.index]) for row in table.rows}


def _groups(table: Table, columns: Sequence[Column]) -> Groups:
    keys = [[table.text(row.cells[column.index]) for row in table.rows] for column in columns]
    groups: Groups = {}
    for at, key in enumerate(zip(*keys, strict=True) if keys else [()] * len(table.rows)):
        groups.setdefault(key, []).append(at)
    return groups


def _is_place(table: Table, column: Column) -> bool:
    words = words_of(column)
    if _PLACE.fullmatch(words):
        return True
    return not _LOAD_CASE.fullmatch(words) and all(_FACE.fullmatch(text.casefold()) for text in _cells(table, column))


def _differing(table: Table, column: Column, rows: list[int]) -> int | None:
    first = table.rows[rows[0]].cells[column.index]
    return next((at for at in rows if table.rows[at].cells[column.index] != first), None)


def _tells_apart(table: Table, column: Column, repeats: list[list[int]]) -> bool:
    return any(_differing(table, column, rows) is not None for rows in repeats)


def _is_result(table: Table, column: Column, repeated_nodes: int) -> bool:
    """A load case's label comes again at every node, and a result or a row's number does not."""
    if invariant_of(column.heading) or key_stated_by(column) in {"thickness", "material"}:
        return True
    cells = _cells(table, column) - {""}
    is_varied = repeated_nodes > 2 and len(cells) > len(table.rows) / 2
    return all(map(starts_as_number, cells)) and (is_varied or bool(_RESULT.search(words_of(column))))


def _not_understood(
    file: OpenFile, table: Table, column: Column, repeats: list[list[int]], step: Column | None
) -> FatigueError:
    pair = next((rows[0], at) for rows in repeats if (at := _differing(table, column, rows)) is not None)
    first, second = (table.rows[at].number for at in pair)
    return FatigueError(
        f"{file.place}: rows {first} and {second} are of one node, and are told apart by the column {column}, which is "
        f"not understood. If they are different loads or instants, {f'join it to {step}' if step else 'head it step'}. "
        f"If they are faces or elements under one load, head it face or give --keep {column}."
    )


def _refuse_pasted_tables(file: OpenFile, table: Table, repeats: list[list[int]], groups: Groups) -> None:
    """Every node again, after a break such as a second header: two load cases look so, and so do two faces."""
    size, starts = len(repeats), repeats[0]
    is_in_blocks = size > 1 and len(groups) == 1 and all(later - at == size for at, later in pairwise(starts))
    if is_in_blocks and size * len(starts) == len(table.rows):
        before, again = table.rows[starts[1] - 1].number, table.rows[starts[1]].number
        if again > before + 1:
            raise FatigueError(
                f"{file.place}, row {again}: the same nodes start again, and no column says why. Add one headed step "
                "if these are load cases, or face if they are a shell's faces."
            )
