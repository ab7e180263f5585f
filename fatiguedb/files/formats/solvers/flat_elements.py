"""Telling a plane model from shells and beams, whose faces CalculiX averages under OUTPUT=2D."""

import numpy as np

from fatiguedb.errors import FatigueError
from fatiguedb.files.source import OpenFile
from fatiguedb.model.exchange.field import Labels, Mesh, StressField
from fatiguedb.model.loads import Floats

LINES, _FACES = ("line",), ("triangle", "quad")
_NOTHING = 1e-5  # of the largest of its kind; a plane model has only rounding there


def nodes_of(mesh: Mesh, kinds: tuple[str, ...], *, others: bool = False) -> Labels:
    is_used = np.zeros(len(mesh.nodes), dtype=bool)
    for kind, places in mesh.cells:
        is_used[places] |= kind.startswith(kinds) != others
    return mesh.nodes[is_used]


def refuse_lost_bending(file: OpenFile, field: StressField, displacements: list[tuple[Labels, Floats]]) -> None:
    """A plane model lies in one plane of z, stays in it, and has no shear across it."""
    mesh = field.mesh
    if mesh is None or not any(kind.startswith(LINES + _FACES) for kind, _ in mesh.cells):
        return
    nothing = _NOTHING * abs(field.tensors).max()
    # A spring is a line too, but has no stress of its own.
    on_lines = np.isin(field.nodes, np.setdiff1d(nodes_of(mesh, LINES), nodes_of(mesh, LINES, others=True)))
    if (abs(field.tensors[:, on_lines]) > nothing).any():
        raise _refusal(file, "beams")
    flat = nodes_of(mesh, _FACES)
    if not (on_faces := np.isin(field.nodes, flat)).any():
        return
    spans = np.ptp(mesh.points[np.isin(mesh.nodes, flat)], axis=0)
    moves = (abs(values[np.isin(nodes, flat)]) for nodes, values in displacements)
    if (
        spans[2] > _NOTHING * spans.max()
        or (abs(field.tensors[:, on_faces, 4:]) > nothing).any()
        or any(move.size and move[:, 2].max() > _NOTHING * move.max() for move in moves)
    ):
        raise _refusal(file, "shells")
    file.notes.append("The flat elements are loaded in their own plane alone, so the model is taken as plane.")
    if not displacements:
        file.warn(
            "averaged-faces",
            "The file has no displacements, and without them a shell under a pure moment looks like a plane model. "
            "For shells, solve with OUTPUT=3D.",
        )


def _refusal(file: OpenFile, kind: str) -> FatigueError:
    return FatigueError(
        f"{file.place}: its {kind} were written with OUTPUT=2D, which averages their faces and loses all bending. "
        "Put OUTPUT=3D on *NODE FILE and *EL FILE, and solve again."
    )
