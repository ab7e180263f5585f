import pytest

from fatiguedb.errors import FatigueError
from fatiguedb.files.readers.spectrum import read_spectrum
from tests.examples import ROOT


@pytest.mark.parametrize(
    ("content", "block"),
    [
        ("Range,Cycles\n100,1e5\n", {"stress_range": 100, "count": 1e5}),
        ('Amplitude,Mean,n\n50,-20,"12,000"\n', {"stress_amplitude": 50, "stress_mean": -20, "count": 12_000}),
        ("Smax [ksi];R;Anzahl\n12,5;0,1;1.000\n", {"stress_max": "12.5 ksi", "stress_ratio": 0.1, "count": 1000}),
        ("Max (ksi),Min,Count\n10,2,0.5\n", {"stress_max": "10.0 ksi", "stress_min": "2.0 ksi", "count": 0.5}),
        ("Stresses in ksi\nRange,Count\n10,5\n", {"stress_range": "10.0 ksi", "count": 5}),
        ("Range,Cycles (million)\n10 ksi,2\n", {"stress_range": "10.0 ksi", "count": 2e6}),
        ("Range,Max,Min,Count\n,9,1,5\n", {"stress_max": 9, "stress_min": 1, "count": 5}),
    ],
)
def test_headers_as_people_write_them(saved, content, block):
    assert read_spectrum(saved(content)).blocks == [block]


def test_unknown_columns_are_reported(saved):
    spectrum = read_spectrum(saved("Block,Range,Count,Cumulative cycles\nA,100,5,5\n"))
    assert spectrum[:2] == ([{"stress_range": 100, "count": 5}], ["Columns not used: 'Block', 'Cumulative cycles'."])


def test_loads_pass_with_a_scale(saved):
    path = saved("Force range (kN),Count\n12,5\n")
    assert read_spectrum(path, scaled=True).blocks == [{"stress_range": 12, "count": 5}]
    with pytest.raises(FatigueError, match="different units"):
        read_spectrum(saved("Range (kN),Mean (MPa),Count\n12,1,5\n"), scaled=True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Stress (MPa),Count\n1,1\n", "range or an amplitude"),
        ("Stress,Mean,Count\n1,1,1\n", "range or an amplitude"),
        ("Range,Exceedances\n1,1\n", "cumulative"),
        ("Range,Cycles (cumulative)\n1,1\n", "cumulative"),
        ("Range,Reversals\n1,1\n", "number of cycles"),
        ("Max,Count\n1,1\n", "do not give a stress cycle"),
        ("100,5\n50,20\n", "do not give a stress cycle"),
        ("Range,Mean value,Count\n1,1,1\n", "seems to be a mean"),
        ("Range (kN),Count\n1,1\n", "--scale"),
        ("Strain range,Count\n1,1\n", "--scale"),
        ("Range,Count\n", "no rows"),
        ("Max,Min,Count\n1,2,1\n", "row 2: the maximum is below"),
        ("Range,Count\n10-20,1\n", "not a number"),
    ],
)
def test_refusals(saved, content, words):
    with pytest.raises(FatigueError, match=words):
        read_spectrum(saved(content))


def test_every_bad_cell_is_reported_at_once(saved):
    with pytest.raises(FatigueError) as refusal:
        read_spectrum(saved("Range,Mean,n\nx,0,1\n5,,-1\n5,0,1\n-5,0,\n"))
    places = [line.split(":")[0].strip() for line in str(refusal.value).splitlines()[1:]]
    cells = [(2, "Range"), (3, "Mean"), (3, "n"), (5, "Range"), (5, "n")]
    assert places == [f"row {row}, column '{column}'" for row, column in cells]


def test_the_example():
    blocks = read_spectrum(ROOT / "examples" / "spectrum.csv").blocks
    assert blocks[0] == {"stress_range": "120.0 MPa", "stress_mean": "70.0 MPa", "count": 200}


@pytest.mark.parametrize(
    ("headings", "period"),
    [
        ("Block,Cycles per day", "day"), ("Block,Cycles/day", "day"), ("Block,Count (per day)", "day"),
        ("Block,Lifts per day", "day"), ("Cycles,Lifts per day", "day"), ("Cycles,Days per year", "year"),
    ],
)  # fmt: skip
def test_a_rate_is_refused_with_its_duration(saved, headings, period):
    with pytest.raises(FatigueError, match=f'--duration "1 {period}"'):
        read_spectrum(saved(f"Range,{headings}\n80,2,40\n"))


def test_a_rate_in_the_title_is_noted(saved):
    notes = read_spectrum(saved("Cycles per day\nRange,Count,Speed (km/h),Damage per year\n80,2,40,0.1\n")).notes
    assert any('--duration "1 day"' in note for note in notes)


def test_a_rate_in_the_title_must_suit_the_duration(saved):
    path = saved("Cycles per day\nRange,Count\n80,2\n")
    assert read_spectrum(path, duration="8 h").blocks == read_spectrum(path).blocks
    with pytest.raises(FatigueError, match='give --duration "1 day"'):
        read_spectrum(path, duration="1 year")
