"""Reading a power spectral density: a column of frequencies and one of stress squared per Hz."""

import math
import re
from typing import Any

from fatiguedb.errors import FatigueError, listed, quoted
from fatiguedb.files.formats.known import read_table
from fatiguedb.files.source import FilePath
from fatiguedb.files.tables.header import Column, units_mentioned
from fatiguedb.files.tables.synonyms import spellings
from fatiguedb.files.tables.table import refuse_cells
from fatiguedb.model.loads import bare_stress_in_mpa
from fatiguedb.units import System, find_unit

_NAMES = spellings(
    {
        "frequency": "f|freq|Hz|Frequenz",
        "omega": "ω|w|angular frequency|circular frequency|Kreisfrequenz",
        "psd": "density|stress psd|power spectral density|G|Gxx|S",
    }
)
_HERTZ = {"hz": 1.0, "khz": 1e3, "rad/s": 1 / math.tau, "rad/sec": 1 / math.tau}
_UNIT = r"\(?([^\s()\[\]]+?|n/mm\^?[2²])\)?\s*"
_SQUARED = re.compile(
    rf"{_UNIT}(?:\^|\*\*)?\s*[2²]\s*(?:(?:/|per)\s*(?:hz|(?P<radian>\(?rad/s))|(?P<second>[*·.]?\s*s(?:ec)?/rad))",
    re.IGNORECASE,
)
_ROOT = re.compile(
    rf"{_UNIT}(?:rms\s*)?(?:/|per)\s*(?:(?:sqrt|√|rt|root)[\s(-]*hz|hz\s*(?:\^|\*\*)\s*\(?(?:0?\.5|1/2))", re.IGNORECASE
)
_TWO_SIDED = re.compile(r"(two|double|2)[ -]?sided|zweiseitig", re.IGNORECASE)
_ACCELERATION = re.compile(r"acc|beschl|\basd\b|grms|\bg\s*(\^|\*\*)?\s*[2²]|m/s", re.IGNORECASE)
_PLAIN = re.compile(r"(stress[ _]?)?(psd|density|power spectral density|g|gxx|s)", re.IGNORECASE)


def read_psd(path: FilePath, units: System, *, scaled: bool, **options: Any) -> tuple[list[list[float]], list[str]]:
    """The points, in the stress unit of `units`, and notes."""
    table = read_table(path, _NAMES, **options)
    frequency = next((column for column in table.columns if column.name in {"frequency", "omega"}), None)
    if len(table.columns) != 2 or frequency is None:
        raise FatigueError(
            f"{path}: a PSD needs just two columns, such as 'Frequency (Hz)' and 'PSD (MPa^2/Hz)'; these are "
            f"{listed(quoted(column.heading) for column in table.columns)}. Name them so, each with the unit that its "
            "numbers are in, and remove any others."
        )
    density = next(column for column in table.columns if column is not frequency)
    may_be_angular = frequency.name == "omega" or "rad/s" in f"{table.title} {density.heading} {density.unit}"
    # Hz is also a name of this column, so it is not kept as the unit.
    is_in_hertz = "hz" in re.split(r"[\W_]+", frequency.heading.casefold()) or not may_be_angular
    if (hertz := _HERTZ.get((frequency.unit or ("hz" if is_in_hertz else "")).casefold())) is None:
        raise FatigueError(
            f"{path}: the heading {quoted(frequency.heading)} does not say Hz, kHz or rad/s. Put the column's unit in "
            "it, as in 'Frequency (Hz)'; from any other unit, convert both columns."
        )
    if _TWO_SIDED.search(f"{table.title} {density.heading}"):
        raise FatigueError(
            f"{path}: the PSD is two-sided. Give twice its density, from 0 Hz up, and call it one-sided."
        )
    is_angular = hertz < 1 or (may_be_angular and not frequency.unit)
    factor, power = _conversion(density, table.title, str(path), units, scaled=scaled, is_angular=is_angular)
    if hertz < 1 or power != 1:
        done = "The amplitude density was squared" if power != 1 else "The frequencies were converted from rad/s"
        table.notes.append(f"{done}, to give a PSD per Hz.")
    points, faults = [], []
    for row in table.rows:
        point = []
        for column, scale, exponent in ((frequency, hertz, 1), (density, factor, power)):
            try:
                number = table.number(column._replace(unit=None), row.cells[column.index], "number")
                point.append(scale * number * (abs(number) if exponent == 2 else 1))
            except FatigueError as error:
                faults.append(table.fault(row, column, error))
        points.append(point)
    refuse_cells(str(path), faults)
    return points, table.notes


def _conversion(
    column: Column, title: str, place: str, units: System, *, scaled: bool, is_angular: bool
) -> tuple[float, int]:
    """The factor that makes a density per Hz of the column, once that is raised to the power."""
    name = quoted(column.heading)
    text = f"{column.heading} {column.unit or ''} {title * (not column.unit)}".replace("_", " ")
    stated = _SQUARED.search(text) or _ROOT.search(text)
    power = 2 if stated and stated.re is _ROOT else 1
    per_hertz = math.tau if stated and any(stated.groupdict().values()) else 1.0
    if stated and (unit := find_unit(stated[1])) and unit.dimension == "stress":
        return per_hertz * (unit.factor / bare_stress_in_mpa(units)) ** 2, power
    is_acceleration = _ACCELERATION.search(f"{column.heading} {column.unit} {title}") or (stated and stated[1] == "g")
    if is_acceleration and not units_mentioned([[column.heading]]):
        raise FatigueError(
            f"{place}: {name} is a PSD of acceleration, and the stress depends on how the structure responds. "
            "Give the stress PSD of a random-vibration analysis."
        )
    if (stated and scaled) or (
        not (stated or column.unit or is_angular)
        and not units_mentioned([[title]], loads=True)
        and _PLAIN.fullmatch(column.heading.strip())
    ):
        return per_hertz, power
    raise FatigueError(
        f"{place}: {name} is not known to be stress squared per Hz. Put its true unit in the heading: MPa^2/Hz, "
        "MPa^2/(rad/s) or MPa/sqrt(Hz); for a strain or a force write its own unit so, and give --scale. The "
        "amplitudes of an FFT are no density: give amplitude^2 / (2 x the step in Hz)."
    )
