"""Kt from a notch's dimensions, against published readings, an independent fit and CalculiX."""

import math

import numpy as np
import pytest
from pytest import approx

from fatiguedb import FatigueError
from tests.calculix import round_notch_kt
from tests.examples import value, warned

STEEL = {"sut": 700, "sy": 560, "stress_amplitude": 20}


def stepped(library, notch, loading, large, small, radius, **more):
    names = ("large_width", "width") if notch.startswith("flat") else ("large_diameter", "diameter")
    sizes = dict(zip(names, (large, small), strict=True)) | ({"thickness": 5} if "width" in names else {})
    return library.check(**STEEL, notch=notch, loading=loading, notch_radius=radius, **sizes, **more)


@pytest.mark.parametrize(
    ("notch", "loading", "sizes", "printed"),
    [
        ("shoulder", "bending", (38, 32, 3), 1.65),  # Shigley, Example 6-6
        ("shoulder", "axial", (75, 50, 1), 3.0),  # Shigley, behind Table 7-1
        ("shoulder", "torsion", (75, 37.5, 5.625), 1.33),  # Beer and Johnston, Sample Problem 3.6
        ("groove", "bending", (60, 50, 2), 2.75),  # Carvill, p. 22
        ("groove", "torsion", (65, 50, 2), 2.0),
        ("flat-fillets", "axial", (60, 40, 8), 1.82),  # Beer and Johnston, Example 2.12
    ],
)
def test_the_handbook_figure_is_the_chart_reading_and_kt_is_never_lower(library, notch, loading, sizes, printed):
    result, name = stepped(library, notch, loading, *sizes), "kts" if loading == "torsion" else "kt"
    assert value(result, f"{name}_handbook") == approx(printed, rel=0.03)
    assert value(result, name) >= max(value(result, f"{name}_handbook"), value(result, f"{name}_elastic"))


def tipton(loading, k, p):
    if loading == "bending":
        return (
            0.632
            + 0.377 * k**-4.4
            + p**-0.5 * math.sqrt((-0.14 - 0.363 * k**2 + 0.503 * k**4) / (1 - 2.39 * k**2 + 3.368 * k**4))
        )
    return (
        0.493
        + 0.48 * k**-2.43
        + p**-0.48 * math.sqrt((3.43 - 3.41 * k**2 - 0.0232 * k**4) / (1 - 8.85 * k**2 - 0.078 * k**4))
    )


@pytest.mark.parametrize("loading", ["bending", "axial"])
def test_a_shoulder_is_never_under_tipton_inside_the_grid_or_outside(library, loading):
    random = np.random.default_rng(1)
    for k, p in zip(1 + 10 ** random.uniform(-1.7, 0.6, 120), 10 ** random.uniform(-2.6, -0.55, 120), strict=True):
        result = stepped(library, "shoulder", loading, 40 * k, 40, 40 * p)
        ratio = value(result, "kt") / tipton(loading, k, p)
        assert 0.97 < ratio < (math.inf if "notch-outside-fit" in warned(result) else 1.1), (k, p)


@pytest.mark.parametrize(
    ("notch", "sizes", "bore", "most"),
    [
        ("shoulder", (30, 25, 0.5), 0, 1.04),
        ("shoulder", (60, 40, 0.8), 0, 1.04),
        ("groove", (50, 40, 1), 0, 1.04),
        ("groove", (50, 49, 0.25), 0, 1.15),
        ("groove", (50, 40, 1), 32, 1.5),
        ("shoulder", (50, 40, 2), 20, 1.1),
        ("shoulder", (50, 40, 2), 32, 1.3),
    ],
)
def test_against_calculix(library, tmp_path, notch, sizes, bore, most):
    solved = round_notch_kt(tmp_path, notch, *sizes, bore)
    assert 0.97 < value(stepped(library, notch, "axial", *sizes, bore=bore), "kt") / solved < most


def test_a_plate_is_judged_on_its_net_section(library):
    plate = {"sut": 700, "sy": 560, "notch": "plate-hole", "width": 50, "thickness": 5, "hole_diameter": 10, "q": 1}
    by_force = library.check(**plate, force_amplitude=5000)
    assert value(by_force, "kt") == approx(2.51, rel=0.01)  # Bhandari, Example 5.3
    assert value(by_force, "notch_amplitude") == approx(2.51 * 5000 / (40 * 5), rel=0.01)
    assert library.check(**plate, stress_amplitude=20).safety_factor == approx(by_force.safety_factor)


def test_a_cross_hole_in_a_tube(library):
    """An AmesWeb printout."""
    result = library.check(
        **STEEL, shear_amplitude=5, axial_mean=5, notch="cross-hole", diameter=100, bore=80, hole_diameter=10
    )
    assert [value(result, name) for name in ("kt_axial", "kt", "kts")] == approx([3.16, 2.85, 3.76 / 2], rel=0.003)


def test_each_stress_has_its_own_kt(library):
    result = stepped(library, "shoulder", "bending", 60, 40, 1, q=1, force_mean=10_000)
    assert value(result, "notch_mean") == approx(tipton("axial", 1.5, 0.025) * 10_000 / (400 * math.pi), rel=0.02)


def test_loads_on_hollow_and_flat_sections(library):
    tube = library.check(sut=700, diameter=40, bore=30, moment_amplitude=100, torque_mean=200, force_mean=5000)
    modulus = math.pi * (40**4 - 30**4) / 32 / 40
    found = [value(tube, name) for name in ("stress_amplitude", "shear_mean", "axial_mean")]
    assert found == approx([1e5 / modulus, 1e5 / modulus, 5000 / (175 * math.pi)])
    bar = library.check(sut=700, width=40, height=10, moment_amplitude=20)
    assert value(bar, "stress_amplitude") == approx(6 * 20e3 / (40 * 10**2))


def test_a_peak_factor_acts_on_yield_alone(library):
    plain, peaked = (library.check(**STEEL, peak_factor=factor) for factor in (1, 2))
    assert (peaked.fatigue_factor, peaked.yield_factor) == approx((plain.fatigue_factor, 560 / 40))


@pytest.mark.parametrize("code", ["shigley", "din-743", "fkm"])
@pytest.mark.parametrize(
    "geometry",
    [
        {"notch": "shoulder", "large_diameter": 60, "notch_radius": 1},
        {"notch": "cross-hole", "hole_diameter": 6},
        {"notch": "keyway", "bore": 12},
    ],
)
def test_size_finds_kt_anew_and_says_what_it_held(library, code, geometry):
    case = {"material": "42CrMo4", "code": code, "moment_amplitude": 400, "torque_mean": 500} | geometry
    found = library.size(**case)
    assert library.check(**case, diameter=found.diameter).verdict == "pass"
    assert library.check(**case, diameter=0.99 * found.diameter).verdict != "pass"
    assert any(text.startswith("Held while") for text in found.assumptions)


def test_a_larger_fillet_is_suggested(library):
    case = {
        "sut": 700,
        "notch": "shoulder",
        "diameter": 25,
        "large_diameter": 30,
        "notch_radius": 0.5,
        "stress_amplitude": 95,
    }
    (fillet,) = [one for one in library.check(**case).suggestions if "notch_radius" in one.change]
    assert library.check(**case | fillet.change).verdict == "pass"


@pytest.mark.parametrize(
    ("case", "key"),
    [
        ({"notch": "shoulder", "diameter": 30, "large_diameter": 25, "notch_radius": 1}, "large_diameter"),
        ({"notch": "shoulder", "diameter": 25, "large_diameter": 30}, "notch_radius"),
        ({"notch": "keyway", "diameter": 25, "kt": 1.2}, "kt"),
        ({"notch": "keyway", "diameter": 25, "hole_diameter": 3}, "hole_diameter"),
        ({"notch": "cross-hole", "diameter": 25, "hole_diameter": 15}, "hole_diameter"),
        ({"notch": "plate-hole", "width": 50, "thickness": 5, "hole_diameter": 5, "loading": "bending"}, "notch"),
        ({"notch": "press-fit", "diameter": 25, "family": "aluminium"}, "notch"),
        ({"diameter": 25, "large_diameter": 30}, "large_diameter"),
        ({"diameter": 25, "roughness": 100}, "roughness"),
        ({"diameter": 25, "loading": "axial", "force_amplitude": 100}, "stress_amplitude"),
        ({"category": "C", "notch": "keyway"}, "notch"),
    ],
)
def test_refusals(library, case, key):
    with pytest.raises(FatigueError) as refusal:
        library.check(**STEEL | case)
    assert refusal.value.key == key


@pytest.mark.parametrize("code", ["shigley", "din-743", "fkm"])
def test_a_treatment_multiplies_the_strength_and_is_held_against_its_range(library, code):
    case = STEEL | {"code": code, "diameter": 30, "treatment": "shot-peened"}
    plain, usual, bold = (library.check(**case, treatment_factor=factor) for factor in (None, 1.15, 1.3))
    assert usual.fatigue_factor == approx(1.15 * plain.fatigue_factor)
    assert ["treatment-outside-range" in warned(result) for result in (plain, usual, bold)] == [False, False, True]
