import json

import pytest
import scipy.io

from fatiguedb.errors import FatigueError
from fatiguedb.files.formats.known import list_channels, read_history

VALUES = [1, 300, -100, 250, -40]


def beside(tmp_path, suffix, headings, others):
    columns = dict(zip(headings, ([VALUES[at % 5] for at in range(len(others))], others), strict=True))
    path, rows = tmp_path / f"run.{suffix}", list(zip(*columns.values(), strict=True))
    if suffix == "mat":
        scipy.io.savemat(path, columns)
    elif suffix == "json":
        path.write_text(json.dumps([dict(zip(headings, row, strict=True)) for row in rows]))
    else:
        path.write_text("".join(f"{stress},{other}\n" for stress, other in [headings, *rows]))
    return path


@pytest.mark.parametrize("suffix", ["csv", "json", "mat"])
@pytest.mark.parametrize("heading", ["Torque (N*m)", "Torque", "T (kNm)", "Shear force (kN)"])
@pytest.mark.parametrize("loads", [[500] * 5, [1, 2, 3, 4, 5], [0] * 1500 + [9]], ids=["steady", "ramp", "late"])
def test_a_torque_beside_the_stress_is_not_passed_over(tmp_path, suffix, heading, loads):
    path = beside(tmp_path, suffix, ["Bending (MPa)", heading], loads)
    with pytest.raises(FatigueError, match=r"--column 1.*--torque-mean"):
        read_history(path)
    assert read_history(path, column=1).values[:5].tolist() == VALUES


@pytest.mark.parametrize("suffix", ["csv", "json", "mat"])
@pytest.mark.parametrize(
    ("headings", "loads"),
    [
        (["Stress (MPa)", "Torque (N*m)"], [0] * 1500),
        (["Stress (MPa)", "Force (kN)"], VALUES),
        (["Shear stress (MPa)", "Torque (N*m)"], VALUES),
    ],
)
def test_a_load_that_adds_nothing_is_only_named(tmp_path, suffix, headings, loads):
    assert f"{headings[1]}' passed over" in read_history(beside(tmp_path, suffix, headings, loads)).notes[0]


@pytest.mark.parametrize("unit", ["microstrain", "µε"])
@pytest.mark.parametrize("heading", ["Strain", "strain", "Strain(1)", "Gauge strain", "SG1"])
@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("Time,{}\ns,{}\n", "{0},{1}\n"),
        ('"TOA5","Site"\n"TIMESTAMP","{}"\n"TS","{}"\n"","Smp"\n', '"2025-01-01 00:00:0{0}",{1}\n'),
    ],
)
def test_a_gauge_has_the_unit_under_its_heading(tmp_path, top, row, heading, unit):
    rows = "".join(row.format(*sample) for sample in enumerate(VALUES))
    (path := tmp_path / "gauge.dat").write_text(top.format(heading, unit) + rows, encoding="utf-8")
    assert [(one.heading, one.unit) for one in list_channels(path)] == [(heading, unit)]
    channel = read_history(path, scaled=True)
    assert (channel.values.tolist(), channel.duration) == (VALUES, 4)


def test_strain_in_brackets_is_a_unit(tmp_path):
    (path := tmp_path / "gauge.csv").write_text("Time,SG1 (strain)\ns,microstrain\n0.0,1.5\n0.1,-3.5\n")
    with pytest.raises(FatigueError, match="disagree"):
        read_history(path, scaled=True)
