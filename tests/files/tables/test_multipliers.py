import pytest

from fatiguedb import FatigueError
from fatiguedb.files.readers.spectrum import read_spectrum

TABLE = "Range (MPa),Cycles\n90,5\n"


@pytest.mark.parametrize("form", ["{}\n" + TABLE, "# {}\n" + TABLE, TABLE + "{}\n", TABLE + "# {}\n"])
@pytest.mark.parametrize(
    ("note", "count"),
    [
        ("Cycles in thousands", 5e3), ("Note: counts are given in millions.", 5e6), ("Cycles x1000", 5e3),
        ("N × 10⁶", 5e6), ("Stress in MPa and cycles (x 10^6)", 5e6), ("Thousands of cycles", 5e3),
        ("Lastspiele in Mio.", 5e6), ("Cycles ('000)", 5e3), ("Multiply the counts by 1e4", 5e4),
    ],
)  # fmt: skip
def test_a_note_multiplies_the_counts(saved, form, note, count):
    assert [block["count"] for block in read_spectrum(saved(form.format(note))).blocks] == [count]


@pytest.mark.parametrize("units", ["MPa,x1000", ",x 1000", "MPa,thousands", "(MPa),(10^3)"])
def test_a_row_of_units_does_too(saved, units):
    assert read_spectrum(saved(TABLE.replace("\n", f"\n{units}\n", 1))).blocks[0]["count"] == 5000


def test_a_heading_that_agrees_is_not_multiplied_twice(saved):
    assert read_spectrum(saved("Cycles in thousands\nRange,Cycles (x1000)\n90,5\n")).blocks[0]["count"] == 5000


@pytest.mark.parametrize(
    "title",
    ["Category 71 at 2 million cycles", "2 x 10^6 cycles", "Cycles in 100 years", "Plate 20 x 1000", "Cycles: 1000000"],
)
def test_other_figures_are_left_alone(saved, title):
    assert read_spectrum(saved(f"{title}\n{TABLE}")).blocks[0]["count"] == 5


@pytest.mark.parametrize(
    "text",
    [
        "All figures in thousands\n" + TABLE,
        "x1000\n" + TABLE,
        "Cycles in hundreds\n" + TABLE,
        "Cycles in tens of thousands\n" + TABLE,
        "Cycles in millions\nRange,Cycles (thousands)\n90,5\n",
        "Range,Cycles,Comment\n90,5,cycles in thousands\n",
    ],
)
def test_a_doubtful_note_stops_the_answer(saved, text):
    with pytest.raises(FatigueError, match="the note"):
        read_spectrum(saved(text))


@pytest.mark.parametrize("form", ["{}\n" + TABLE, "{}\nRange,Count (cycles)\n9,5\n", TABLE + "{}\n"])
@pytest.mark.parametrize(
    ("note", "cause"),
    [
        ("Stresses x 10", "scale the stresses"), ("Ranges (MPa) × 1.5", "scale the stresses"),
        ("Multiply all stresses by 2", "scale the stresses"), ("Stresses in % of the peak", "scale the stresses"),
        ("Counts in percent of 2e6 cycles", "shares of a total"),
    ],
)  # fmt: skip
def test_a_scale_that_is_no_multiple_of_the_count_is_refused(saved, form, note, cause):
    with pytest.raises(FatigueError, match=cause):
        read_spectrum(saved(form.format(note)))
