"""VTU and legacy VTK, through meshio."""

import io
import re
from collections.abc import Mapping
from contextlib import redirect_stderr
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import unquote

import numpy as np

from fatiguedb.errors import FatigueError, listed, quoted
from fatiguedb.files.formats.format import of_fields
from fatiguedb.files.formats.solvers.components import as_tensors, component_of
from fatiguedb.files.formats.solvers.conditions import stated_by_array
from fatiguedb.files.formats.solvers.invariants import refuse_higher_invariant, unit_ratio
from fatiguedb.files.source import OpenFile
from fatiguedb.files.tables.header import is_stress_unit, last_bracket
from fatiguedb.model.exchange.field import COMPONENTS, FieldResults, Mesh, StressField, step_numbers
from fatiguedb.model.loads import Floats

_STRESS = re.compile(r"stress|sigma|spannung|^s(?![a-z])", re.IGNORECASE)
_NOT_STRESS = re.compile(r"strain|princip|deviat|error|back", re.IGNORECASE)
_NODE = re.compile(r"(?:original|ansys)?[ _]?(?:node|point)s?[ _]?(?:ids?|num|numbers?|labels?)?|nid", re.IGNORECASE)
_ARRAY = re.compile(rb"<DataArray[^<>]*ComponentName[^<>]*>")
_MATRIX = [0, 4, 8, 1, 5, 2]


def _load(file: OpenFile) -> Any:
    import meshio

    try:
        with redirect_stderr(io.StringIO()):  # meshio prints its own remarks
            return (meshio.vtk if file.head.startswith(b"# vtk") else meshio.vtu).read(file.place)
    except Exception:  # it meets a damaged file with whatever error its parsing happens to raise
        raise FatigueError(
            f"{file.place}: the file is damaged, or is no unstructured grid. Save it again from ParaView as .vtu."
        ) from None


def _named_components(file: OpenFile) -> dict[str, list[str]]:
    """meshio leaves these names out."""
    tags = (
        dict(re.findall(r'(\w+)="([^"]*)"', tag.decode(errors="replace"))) for tag in _ARRAY.findall(file.stream.read())
    )
    return {tag.get("Name", ""): [tag.get(f"ComponentName{place}", "") for place in range(6)] for tag in tags}


def _tensors(file: OpenFile, name: str, values: Floats, names: list[str] | None) -> Floats:
    if values.shape[1] == 9:
        if not np.allclose(
            values[:, [1, 5, 2]], values[:, [3, 7, 6]], atol=1e-4 * np.nanmax(abs(values)), equal_nan=True
        ):
            raise FatigueError(f"{file.place}: {quoted(name)} is not symmetric. Export Cauchy's stress.")
        return values[:, _MATRIX]
    if names is None:
        file.notes.append(
            f"{quoted(name)} does not name its components; they are taken in VTK's order, {', '.join(COMPONENTS)}."
        )
        return values
    columns = {
        component_of(own) or component_of(f"s{own}") or own: column for own, column in zip(names, values.T, strict=True)
    }
    return as_tensors(file, columns, may_be_plane=False)[0]


def _field(file: OpenFile) -> StressField:
    mesh = _load(file)
    size = len(mesh.points)
    arrays = {unquote(name): np.asarray(values, float).reshape(size, -1) for name, values in mesh.point_data.items()}
    names = [
        name
        for name, values in arrays.items()
        if values.shape[1] in {6, 9} and _STRESS.search(name) and not _NOT_STRESS.search(name)
    ]
    names.sort(key=lambda name: [float(number) for number in re.findall(r"[0-9]+(?:\.[0-9]+)?", name)])
    is_unsigned = False
    if names:
        named = _named_components(file)
        tensors = np.array([_tensors(file, name, arrays[name], named.get(name)) for name in names])
        file.notes.append(f"The steps are {listed(map(quoted, names))}.")
    else:
        scalars = [
            (own, name)
            for name, values in arrays.items()
            if values.shape[1] == 1 and (own := component_of(name.partition("[")[0]))
        ]
        if not scalars:
            where = (
                "only by element, where a notch's peak is lost"
                if any(map(_STRESS.search, mesh.cell_data))
                else "under no name"
            )
            raise FatigueError(
                f"{file.place}: stress is found {where}. Export it at the nodes, as an array called stress. "
                f"The nodes have {listed(map(quoted, arrays)) or 'no arrays'}."
            )
        if len(dict(scalars)) < len(scalars):
            raise FatigueError(
                f"{file.place}: {listed(name for _, name in scalars)} repeat a component. Keep one of each."
            )
        names = [name for _, name in scalars]
        one, is_unsigned = as_tensors(file, {own: arrays[name][:, 0] for own, name in scalars}, may_be_plane=False)
        tensors = one[None]
    units = {unit if (unit := last_bracket(name)) and is_stress_unit(unit) else None for name in names}
    if len(units) > 1:
        raise FatigueError(f"{file.place}: {listed(names)} are in different units. Export them in one.")
    unit = units.pop()
    stated = []
    for name, values in arrays.items():
        if values.shape[1] == 1:
            stated += stated_by_array(file, name, values)
            if not is_unsigned:
                refuse_higher_invariant(file, name, values[:, 0] * unit_ratio(last_bracket(name), unit), tensors)
    for name, blocks in mesh.cell_data.items():
        if blocks and all(np.size(block) == len(block) for block in blocks):
            stated += stated_by_array(file, unquote(name), np.concatenate(blocks, axis=None).astype(float))
    labels = next((values[:, 0] for name, values in arrays.items() if _NODE.fullmatch(name)), np.arange(size))
    nodes, points = (
        labels.astype(np.int64),
        np.pad(np.asarray(mesh.points, float), ((0, 0), (0, 3 - mesh.points.shape[1]))),
    )
    cells = [(block.type, block.data) for block in mesh.cells if isinstance(block.data, np.ndarray)]
    is_series = len(tensors) == 1 or len({re.sub(r"[0-9.]+", "", name) for name in names}) == 1
    steps = step_numbers(names) if len(tensors) > 1 else [1]
    field = StressField(tensors, nodes, steps, unit, points, Mesh(nodes, points, cells), is_unsigned, stated=stated)
    field.unrelated = () if is_series else names
    field.step_names = dict(zip(steps, names, strict=True)) if len(tensors) > 1 else {}
    return field


def vtu_bytes(results: FieldResults, arrays: Mapping[str, Any]) -> bytes:
    """The model with `arrays`, which have an entry for each of the results' nodes. A point without one gets NaN."""
    import meshio

    if results.coordinates is None:
        raise FatigueError("needs coordinates for a .vtu, and the stresses have none. Write .csv.", "--output")
    everywhere = np.arange(len(results.node))
    mesh = results._mesh or Mesh(results.node, results.coordinates, [])
    order = results.node.argsort()
    places = order[np.minimum(results.node.searchsorted(mesh.nodes, sorter=order), len(order) - 1)]
    data = {
        name: np.where(results.node[places] == mesh.nodes, values[places], np.nan) for name, values in arrays.items()
    }
    with TemporaryDirectory() as folder:
        path = Path(folder) / "field.vtu"
        meshio.vtu.write(
            path, meshio.Mesh(mesh.points, mesh.cells or [("vertex", everywhere[:, None])], data | {"node": mesh.nodes})
        )
        return path.read_bytes()


VTK = of_fields(lambda file: file.head.startswith(b"# vtk DataFile") or b"<VTKFile" in file.head, "a VTK file", _field)
