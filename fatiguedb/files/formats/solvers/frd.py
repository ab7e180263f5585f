"""CalculiX results, as text or binary. The columns are fixed, and numbers may touch."""

from typing import Any

import numpy as np

from fatiguedb.errors import FatigueError, listed
from fatiguedb.files.formats.format import of_fields, starting
from fatiguedb.files.formats.solvers.components import as_tensors, component_of, stacked
from fatiguedb.files.formats.solvers.conditions import stated_by_array, stated_words
from fatiguedb.files.formats.solvers.flat_elements import LINES, nodes_of, refuse_lost_bending
from fatiguedb.files.source import OpenFile
from fatiguedb.files.tables.header import read_column
from fatiguedb.model.exchange.field import Labels, Mesh, StressField
from fatiguedb.model.loads import Floats

# By type: its nodes, meshio's name, and its nodes in meshio's order.
_ELEMENTS: dict[int, tuple[int, str, Any]] = {
    1: (8, "hexahedron", slice(8)),
    2: (6, "wedge", slice(6)),
    3: (4, "tetra", slice(4)),
    4: (20, "hexahedron20", [*range(12), *range(16, 20), *range(12, 16)]),
    5: (15, "wedge", slice(6)),
    6: (10, "tetra10", slice(10)),
    7: (3, "triangle", slice(3)),
    8: (6, "triangle6", slice(6)),
    9: (4, "quad", slice(4)),
    10: (8, "quad8", slice(8)),
    11: (2, "line", slice(2)),
    12: (3, "line3", slice(3)),
}
_FLAT = {7, 8, 9, 10}
_MODES = {2, 4}  # kinds of analysis: frequency and buckling


class _Reader:
    def __init__(self, file: OpenFile) -> None:
        self.file, self.data, self.at = file, file.stream.read(), 0

    def line(self) -> bytes:
        end = self.data.find(b"\n", self.at)
        start, self.at = self.at, len(self.data) if end < 0 else end + 1
        return self.data[start : self.at].rstrip(b"\r\n")

    def _text_block(self) -> bytes:
        end = self.data.index(b"\n -3", self.at - 1) + 1
        block, self.at = self.data[self.at : end], end
        return block

    def rows(self, count: int, values: int, form: int, *, wanted: bool = True) -> tuple[Labels, Floats]:
        if form > 1:
            kind = np.dtype([("node", "<i4"), ("values", "<f8" if form == 3 else "<f4", (values,))])
            if count < 0:
                raise ValueError("count")
            table: Any = np.frombuffer(self.data, kind, count, self.at)
            self.at += table.nbytes
        else:
            block = self._text_block()
            if not wanted or not block:
                return np.zeros(0, np.int64), np.zeros((0, values))
            label, length = 10 if form else 5, block.index(b"\n") + 1
            # Some builds for Windows write three digits of exponent, and a wider column.
            width = (len(block[:length].rstrip()) - 3 - label) // values
            names, formats = ["node", "values"], [f"S{label}", (f"S{width}", (values,))]
            layout = {"names": names, "formats": formats, "offsets": [3, 3 + label], "itemsize": length}
            table = np.frombuffer(block, np.dtype(layout))  # type: ignore[call-overload]
            if width not in {12, 13} or len(table) != count:
                raise ValueError("layout")
        return table["node"].astype(np.int64), table["values"].astype(np.float64)

    def elements(self, count: int, form: int) -> dict[int, list[Any]]:
        found: dict[int, list[Any]] = {}
        if form > 1:
            words = np.frombuffer(self.data, "<i4", (len(self.data) - self.at) // 4, self.at)
            at = 0
            for _ in range(count):
                kind = int(words[at + 1])
                found.setdefault(kind, []).append(words[at + 4 : (at := at + 4 + _ELEMENTS[kind][0])])
            self.at += 4 * at
            return found
        label = 10 if form else 5
        for element in self._text_block().replace(b"\r", b"").split(b" -1 ")[1:]:
            head, _, rest = element.partition(b"\n")
            nodes = b"".join(line[3:].rstrip() for line in rest.split(b"\n"))
            found.setdefault(int(head[label - 1 : label + 4]), []).append(np.frombuffer(nodes, f"S{label}"))
        return found


def _parse(file: OpenFile) -> StressField:
    reader, step, is_whole = _Reader(file), 1, False
    nodes, points, elements, steps, results = np.zeros(0, np.int64), np.zeros((0, 3)), {}, [], []
    displacements, temperatures, materials = [], [], []
    while reader.at < len(reader.data):
        line = reader.line()
        if line.startswith(b"    2C"):
            nodes, points = reader.rows(int(line[24:36]), 3, int(line[73:75] or 0))
        elif line.startswith(b"    3C"):
            elements = reader.elements(int(line[24:36]), int(line[73:75] or 0))
        elif line.startswith(b"    1UMAT"):
            materials.append(line[14:].decode(errors="replace").strip())
        elif line.startswith(b"    1PSTEP"):
            step = int(line.split()[3])
        elif line.startswith(b"  100C"):
            title = reader.line()
            names = [reader.line() for _ in range(min(int(title[13:18]), 100))]
            stored = [name[5:13].decode().strip() for name in names if name[33:38].strip() != b"1"]
            result = title[5:13].strip()
            is_stress, has_flat = result == b"STRESS", not _FLAT.isdisjoint(elements)
            wanted = is_stress or result == b"NDTEMP" or (result == b"DISP" and has_flat)
            own, values = reader.rows(int(line[24:36]), len(stored), int(line[73:75] or 0), wanted=wanted)
            if result == b"STRESSI" or (is_stress and (int(line[56:58]) in _MODES or b"MODAL" in line)):
                raise FatigueError(
                    f"{file.place}: it holds modes or a frequency response, not load cases. Solve a static step."
                )
            if is_stress:
                columns = {component_of(name) or name: column for name, column in zip(stored, values.T, strict=True)}
                steps.append(step)
                results.append((own, as_tensors(file, columns, may_be_plane=False)[0]))
                file.report(reader.at / file.size)
            elif result == b"NDTEMP":
                temperatures.append((step, own, values))
            elif wanted:
                displacements.append((own, values))
        is_whole = is_whole or line.strip() == b"9999"
    if not is_whole:
        raise FatigueError(
            f"{file.place}: the file stops before its end mark, so a step may be lost. Let the solver finish."
        )
    own, tensors = stacked(file, results)
    order = nodes.argsort()

    def places(labels: Labels) -> Labels:
        found: Labels = order[nodes.searchsorted(labels, sorter=order)]
        if (nodes[found] != labels).any():
            raise ValueError("an unknown node")
        return found

    cells = [
        (_ELEMENTS[kind][1], places(np.array(rows).astype(np.int64)[:, _ELEMENTS[kind][2]]))
        for kind, rows in elements.items()
    ]
    if len(materials) > 1:
        file.warn(
            "several-materials",
            f"The model defines the materials {listed(materials, 6)}; every node is judged as the case's metal.",
        )
    mesh = Mesh(nodes, points, cells)
    field = StressField(tensors, own, steps, points=points[places(own)], mesh=mesh)
    refuse_lost_bending(file, field, displacements)
    if len(materials) > 1:
        field.stated += stated_words(file, read_column(-1, "MATERIAL", {}), "material", materials)
    field.unstressed = int(np.isin(nodes_of(mesh, LINES, others=True) if cells else nodes, own, invert=True).sum())
    by_step: dict[int, list[Floats]] = {}
    for step, labels, values in temperatures:
        by_step.setdefault(step, []).append(values[np.isin(labels, own)])
    for step, parts in by_step.items():
        field.stated += stated_by_array(file, "NDTEMP", np.concatenate(parts), step)
    return field


def _field(file: OpenFile) -> StressField:
    try:
        return _parse(file)
    except (ValueError, LookupError, ArithmeticError, TypeError):
        raise FatigueError(f"{file.place}: the .frd file is damaged or cut short. Solve the model again.") from None


FRD = of_fields(starting(b"    1C"), "a CalculiX file", _field)
