"""The printed listings of Ansys (PRNSOL) and of Abaqus (a field output report)."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fatiguedb.errors import FatigueError
from fatiguedb.files.formats.format import of_fields
from fatiguedb.files.formats.solvers.components import as_tensors, component_of, stacked
from fatiguedb.files.formats.solvers.conditions import stated_by_array
from fatiguedb.files.formats.solvers.invariants import refuse_higher_invariant
from fatiguedb.files.source import OpenFile
from fatiguedb.model.exchange.field import Labels, StressField, step_numbers
from fatiguedb.model.loads import Floats

_ANSYS = re.compile(r"PRINT +S +(NODAL|ELEMENT) SOLUTION|POST1 (NODAL|ELEMENT NODAL) STRESS LISTING")
_ANSYS_STEP = re.compile(r"LOAD STEP= *([0-9]+) +SUBSTEP= *([0-9]+)|LOAD CASE= *([1-9][0-9]*)")
# Fortran drops the E of a three-digit exponent.
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+]?[0-9]+|(?<=\.[0-9]{5})[-+][0-9]{3}(?![.0-9]))?")
_ROW = re.compile(r" *[0-9]+(?=[ \t-])")
_BARE_EXPONENT = re.compile(r"(?<=[0-9])(?=[-+])")


class _Table(NamedTuple):
    step: int
    frame: object
    headings: list[str]
    label: int  # the column of the node
    rows: list[list[float]]
    step_name: str = ""


def _numbers(file: OpenFile, line: str, number: int) -> list[float]:
    if _NUMBER.sub("", line).strip():
        raise FatigueError(f"{file.place}, line {number}: a value is missing or is no number. List the stresses again.")
    return [float(_BARE_EXPONENT.sub("e", text)) for text in _NUMBER.findall(line)]


def _cut_short(file: OpenFile, number: int) -> FatigueError:
    return FatigueError(f"{file.place}, line {number}: the values do not match the headings. List the stresses again.")


def _ansys_tables(file: OpenFile) -> Iterator[_Table]:
    table, step, frame = None, 1, (0, 0)
    for number, line in enumerate(file.text().splitlines(), 1):
        words = line.split()
        if "FREQ=" in line:
            raise FatigueError(
                f"{file.place}: it holds modes or a frequency response, not load cases. Solve a static step."
            )
        if match := _ANSYS_STEP.search(line):
            step, frame = (int(match[1]), (int(match[2]), 0)) if match[1] else (int(match[3]), (0, 1))
        elif words[:1] == ["NODE"] and words[1:] and not words[1].isdigit():
            yield (table := _Table(step, frame, words, 0, []))
        elif _ROW.match(line) and words[1:] and not words[1][0].isalpha():
            if table is None:
                raise FatigueError(
                    f"{file.place}: the listing has no headings, so its order is unknown. Turn /HEADER on."
                )
            if len(values := _numbers(file, line, number)) != len(table.headings):
                raise _cut_short(file, number)
            table.rows.append(values)


def _abaqus_tables(file: OpenFile) -> Iterator[_Table]:
    lines, table, names, frame = file.text().splitlines(), None, [], ""
    pending: list[float] = []
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if text.startswith("Step:"):
            names.append(text)
            frame = ""
        elif text.startswith("Frame:"):
            frame = text
            if re.search(r"\bMode\b|Freq", text):
                raise FatigueError(
                    f"{file.place}: it holds modes or a frequency response, not load cases. Solve a static step."
                )
        elif text.startswith("-" * 20):
            top = number - 1
            while top and lines[top - 1].strip():
                top -= 1
            step = list(dict.fromkeys(names)).index(names[-1]) + 1 if names else 1
            headings, label = _abaqus_headings(file, " ".join(lines[top : number - 1]))
            name = names[-1].removeprefix("Step:").strip() if names else ""
            yield (table := _Table(step, frame, headings, label, [], name))
        elif table and (pending or _ROW.match(line)) and text:
            pending += _numbers(file, line, number)  # a wide row wraps
            if len(pending) > len(table.headings):
                raise _cut_short(file, number)
            if len(pending) == len(table.headings):
                table.rows.append(pending)
                pending = []
        elif pending:
            raise _cut_short(file, number)
        elif text and table and table.rows:
            table = None
    if pending:
        raise _cut_short(file, len(lines))


def _abaqus_headings(file: OpenFile, text: str) -> tuple[list[str], int]:
    text = re.sub(r"@Loc +[0-9]+|\b(?:Label|Pt|Point)\b|\(Abs\)|(?<=\.) (?:In-P\w*|Prin\w*)(?: Prin\w*)?", " ", text)
    headings = text.split()
    if "Node" not in headings:
        raise FatigueError(
            f"{file.place}: its values are at integration points or centroids, where a notch's peak is lost. "
            "Report them with the position Unique Nodal or Element Nodal."
        )
    return headings, headings.index("Node")


def _field(file: OpenFile, tables: Iterator[_Table]) -> StressField:
    steps: dict[tuple[int, object], list[tuple[Labels, Floats]]] = {}
    kinds = set()
    names: dict[int, str] = {}
    others: dict[tuple[str, int], list[Floats]] = {}
    for table in [table for table in list(tables) if table.rows]:
        values = np.array(table.rows)
        # A shell's faces stand side by side, under the same names.
        faces: list[dict[str, Floats]] = []
        for heading, column in zip(table.headings, values.T, strict=True):
            if name := component_of(heading):
                if (face := next((face for face in faces if name not in face), None)) is None:
                    faces.append(face := {})
                face[name] = column
            else:
                others.setdefault((heading, table.step), []).append(column)
        own = []
        for face in faces or [{}]:
            tensors, is_unsigned = as_tensors(file, face, may_be_plane=True)
            kinds.add(is_unsigned)
            steps.setdefault((table.step, table.frame), []).append((values[:, table.label].astype(np.int64), tensors))
            own += [] if is_unsigned else [tensors]
        for heading, column in zip(table.headings, values.T, strict=True) if own else ():
            refuse_higher_invariant(file, heading, column, np.array(own))
        names |= {table.step: table.step_name} if table.step_name else {}
    if len(kinds) > 1:
        raise FatigueError(
            f"{file.place}: some tables hold components and others von Mises alone. List the components only."
        )
    nodes, tensors = stacked(
        file, [(np.concatenate([n for n, _ in parts]), np.vstack([t for _, t in parts])) for parts in steps.values()]
    )
    numbers = {step: step for step, _ in steps}
    if names.keys() == numbers.keys():
        numbers = dict(zip(names, step_numbers(list(names.values())), strict=True))
    field = StressField(tensors, nodes, [numbers[step] for step, _ in steps], is_unsigned=kinds == {True})
    field.step_names = {numbers[step]: name for step, name in names.items()}
    for (heading, step), parts in others.items():
        field.stated += stated_by_array(file, heading, np.concatenate(parts), numbers[step])
    return field


ANSYS_LISTING = of_fields(
    lambda file: _ANSYS.search(file.head_text), "an Ansys listing", lambda file: _field(file, _ansys_tables(file))
)
ABAQUS_REPORT = of_fields(
    lambda file: "Field Output Report" in file.head_text,
    "an Abaqus field output report",
    lambda file: _field(file, _abaqus_tables(file)),
)
