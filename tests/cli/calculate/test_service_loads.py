import json
import math

import pytest
from pytest import approx

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]  # E1049's example: ranges 3, 4, 6, 8, 9 count 0.5, 1.5, 0.5, 1, 0.5
WELD = ["--code", "dnv-rp-c203", "--category", "D", "--thickness", 20, "--format", "json"]


@pytest.fixture
def record(tmp_path):
    rows = [f"{2 * second},{value},{20 * value}" for second, value in enumerate(ASTM)]
    (path := tmp_path / "run.csv").write_text("\n".join(["Time (s),Force (kN),Gauge (MPa)", *rows]))
    return path


def test_cycles_lists_channels_and_counts_one_in_its_own_unit(run, record):
    assert [row["unit"] for row in json.loads(run("cycles", record, "--format", "json").stdout)] == ["kN", "MPa"]
    found = json.loads(run("cycles", record, "--channel", "Force", "--slope", 3, "--format", "json").stdout)
    cubes = 0.5 * 27 + 1.5 * 64 + 0.5 * 216 + 512 + 0.5 * 729
    assert sum(row["count"] * row["range"] ** 3 for row in found["cycles"]) == cubes
    assert (found["unit"], found["equivalent_loads"][0]["range"]) == ("kN", approx((cubes / 16) ** (1 / 3)))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_the_table_and_the_matrix_read_back_as_a_spectrum(run, record, tmp_path, suffix):
    def damage(*load):
        return json.loads(run("check", *load, *WELD).stdout)["damage"]

    counted, path = damage("--history", record, "--column", "Gauge"), tmp_path / f"blocks.{suffix}"
    assert run("cycles", record, "--channel", "Force", "-o", path, "--plot", tmp_path / "a.svg").exit_code == 0
    assert "--scale" in run("check", "--spectrum", path, *WELD).stderr
    assert damage("--spectrum", path, "--scale", 20) == approx(counted)
    assert "Range / mean" in run("cycles", record, "--channel", "Gauge", "--bins", 4, "-o", path).stdout
    assert counted < damage("--spectrum", path) < 3 * counted


def test_the_duration_comes_from_the_time_base(run, record):
    result = json.loads(run("check", "--history", record, "--column", "Gauge", "--years", 1, *WELD).stdout)
    assert result["values"]["repeats"]["value"] == approx(365.25 * 86400 / 16)


@pytest.mark.parametrize(
    ("heading", "density"),
    [("PSD (MPa^2/Hz)", "500"), ("PSD [Pa²/Hz]", "5e14"), ("S ((N/mm2)^2/Hz)", "500,0"), ("PSD", "500")],
)
def test_a_psd_file_is_read_in_its_unit(run, tmp_path, heading, density):
    (path := tmp_path / "psd.csv").write_text(f"Frequency (Hz);{heading}\n45;0\n50;{density}\n55;0\n")
    result = json.loads(run("check", "--psd", path, "--duration", "1 h", *WELD).stdout)
    assert result["values"]["rms"]["value"] == approx(50)


@pytest.mark.parametrize("top", ["f,PSD (g^2/Hz)", "f,ASD", "f,PSD ((m/s²)²/Hz)", "Acceleration at the bracket\nf,PSD"])
def test_a_psd_of_acceleration_is_refused(run, tmp_path, top):
    (path := tmp_path / "psd.csv").write_text(f"{top}\n20,1\n80,4\n2000,1\n")
    assert "of acceleration" in run("check", "--psd", path, "--duration", 60, "--scale", 9, *WELD).stderr


def test_a_spectrum_file_carries_shear(run, tmp_path):
    (path := tmp_path / "s.csv").write_text("Amplitude (MPa),Shear amplitude,Count\n100,100,1000\n")
    part = ["--sut", 700, "--sy", 500, "--format", "json"]
    assert json.loads(run("check", "--spectrum", path, *part).stdout)["yield_factor"] == approx(500 / 200)


def test_a_campbell_logger_s_rows_of_units_and_statistics_are_read(run, tmp_path):
    top = ['"TOA5","Site"', '"TIMESTAMP","RECORD","SG_Min"', '"TS","RN","MPa"', '"","","Avg"']
    rows = [f'"2025-01-27 00:0{minute}:00",{minute},{value}' for minute, value in enumerate(ASTM)]
    (path := tmp_path / "site.dat").write_text("\n".join([*top, *rows]))
    found = json.loads(run("cycles", path, "--channel", "SG_Min", "--format", "json").stdout)
    assert (found["unit"], found["cycles"][0]["range"], found["duration"]) == ("MPa", 9, 480)


def test_each_row_of_a_batch_has_its_own_distribution(run, tmp_path):
    (path := tmp_path / "cases.csv").write_text("stress_range\n271.5\n600\n600\n100\n")
    rows = json.loads(run("batch", path, "--weibull-shape", 1, "--cycles", 1e8, *WELD).stdout)
    assert [row["safety_factor"] for row in rows] == approx([271.5 / size for size in (271.5, 600, 600, 100)], rel=2e-3)

    (tmp_path / "psd.csv").write_text("f,PSD\n45,0\n50,500\n55,0\n")
    path.write_text("stress_mean\n0\n300\n")
    shared = ["--psd", tmp_path / "psd.csv", "--duration", 60, "--sut", 700, "--format", "json"]
    alone = [json.loads(run("check", "--mean", mean, *shared).stdout)["safety_factor"] for mean in (0, 300)]
    assert [row["safety_factor"] for row in json.loads(run("batch", path, *shared).stdout)] == approx(alone)


@pytest.mark.parametrize(
    ("headings", "per_hertz", "density"),
    [
        ("omega (rad/s),PSD (MPa^2/(rad/s))", math.tau, 500 / math.tau),
        ("Frequency [rad/s],S [MPa² s/rad]", math.tau, 500 / math.tau),
        ("Frequency (rad/s),PSD (MPa^2/Hz)", math.tau, 500),
        ("Frequency (Hz),PSD (MPa^2/(rad/s))", 1, 500 / math.tau),
        ("Frequency (Hz),ASD (MPa/sqrt(Hz))", 1, 500**0.5),
        ("f,ASD (kPa/√Hz)", 1, 1000 * 500**0.5),
    ],
)
def test_other_forms_of_a_psd_are_converted(run, tmp_path, headings, per_hertz, density):
    def outcome(headings, per_hertz, density):
        rows = "".join(f"{hertz * per_hertz},{density * (hertz == 50)}\n" for hertz in (45, 50, 55))
        (path := tmp_path / "psd.csv").write_text(f"{headings}\n{rows}", encoding="utf-8")
        return run("check", "--psd", path, "--duration", "1 h", *WELD)

    plain = json.loads(outcome("f,PSD", 1, 500).stdout)["damage"]
    assert json.loads(outcome(headings, per_hertz, density).stdout)["damage"] == approx(plain)
    assert {outcome(unsure, 1, 500).exit_code for unsure in ("omega,PSD", "omega (rad/s),PSD")} == {2}


def test_cycles_scales_a_load_and_checks_its_outputs_first(run, record):
    scaled = run("cycles", record, "--channel", "Force", "--scale", 20, "--format", "csv").stdout.splitlines()
    assert scaled[1:] == run("cycles", record, "--channel", "Gauge", "--format", "csv").stdout.splitlines()[1:]
    assert "--plot" in run("cycles", "absent.csv", "--plot", "a.gif").stderr


@pytest.mark.parametrize(("units", "unit", "mpa"), [([], "MPa", 1), (["--units", "us"], "ksi", 6.894757)])
def test_cycles_writes_the_unit_that_its_scale_gives(run, record, tmp_path, units, unit, mpa):
    def damage(*load):
        return json.loads(run("check", *load, *WELD).stdout)["damage"]

    path = tmp_path / "blocks.csv"
    assert f"({unit})" in run("cycles", record, "--channel", "Force", "--scale", 20 / mpa, *units, "-o", path).stdout
    assert damage("--spectrum", path) == approx(damage("--history", record, "--column", "Gauge"), rel=1e-5)
    assert "(MPa)" in run("cycles", record, "--channel", "Gauge", "--scale", 2, *units).stdout
    assert "(kN)" in run("cycles", record, "--channel", "Force", *units).stdout
    path.write_text("\n".join(map(str, ASTM)))
    assert (f"({unit})" in run("cycles", path, *units).stdout) == bool(units)


def test_a_welds_sheet_shows_each_stress_apart(run, tmp_path):
    (path := tmp_path / "s.csv").write_text("Range (MPa),Shear range (MPa),Count\n90,100,1e5\n")
    weld = ["--code", "en", "--category", 80, "--shear-category", 80, "--thickness", 12, "--gamma-mf", 1]
    outcome = run("check", "--spectrum", path, *weld, "--report", tmp_path / "s.html", "--format", "json")
    values = json.loads(outcome.stdout)["values"]
    assert values["normal_damage"]["value"] == approx(1e5 / 2e6 * (90 / 80) ** 3)
    assert values["shear_damage"]["value"] == approx(1e5 / 2e6 * (100 / 80) ** 5)
    assert "shear range of 90 / 100 MPa" in (tmp_path / "s.html").read_text(encoding="utf-8")
