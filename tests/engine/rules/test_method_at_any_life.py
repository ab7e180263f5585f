"""The choice between strain-life and stress-life leaves no step in the answers."""

import math
import random

import numpy as np
import pytest

from fatiguedb import Library
from fatiguedb.report.wording import life_text
from tests.examples import value, warned
from tests.libraries import release_rows

SOFT = {"material": "1020-hb108-j1099", "diameter": 25}
PULSED = SOFT | {"kt": 3, "stress_min": 0, "stress_max": 140, "reliability": 99}
LIVES = ({"cycles": 100}, {"cycles": 9999}, {"cycles": 1e4}, {"cycles": 1e8}, {})


@pytest.mark.parametrize(
    ("keys", "is_strain_life"),
    [
        ({}, True),
        ({"criterion": "morrow"}, True),
        ({"kt": 1, "eps_f": 0.4, "c": -0.5}, True),
        ({"kt": 1, "stress_max": 300}, False),
        ({"criterion": "gerber"}, False),
        ({"shear_amplitude": 10}, False),
        ({"loading": "torsion"}, False),
        ({"slope": 6}, False),
        ({"sn_curve": [[1e3, 350], [1e6, 150]]}, False),
        ({"brittle": True}, False),
    ],
)
def test_the_life_does_not_depend_on_the_life_asked_for(library, keys, is_strain_life):
    results = [library.check(**PULSED | keys | life) for life in LIVES]
    assert {result.method == "strain-life" for result in results} == {is_strain_life}
    assert [result.life for result in results] == pytest.approx([results[0].life] * len(LIVES))


def test_no_allowable_jumps(library):
    for record in random.Random(1).sample(library.materials(measured="strain-life"), 25):
        for ratio in (-1, 0):
            case = {"material": record.id, "stress_ratio": ratio, "diameter": 10, "reliability": 99}
            values = library.allowable(**case).values
            knee = (values.get("knee_cycles") or values["reference_cycles"]).value
            for cycles in (1e4, knee):
                plain, slight, notched = (
                    [library.allowable(**case, kt=kt, cycles=n).allowable_amplitude for n in (0.9999 * cycles, cycles)]
                    for kt in (1, 1.001, 3)
                )
                for before, after in (plain, notched):
                    assert 1 - 1e-9 <= before / after < 1.01, record.id
                assert notched[1] <= slight[1] * (1 + 1e-9) <= plain[1] * (1 + 2e-9), record.id
                assert slight[1] >= plain[1] / 1.0011, record.id


def test_a_load_that_strain_life_cannot_take_never_helps(library):
    chance = random.Random(2)
    for record in chance.sample(library.materials(measured="strain-life"), 40):
        cycles, mean = 10 ** chance.uniform(3, 7), chance.uniform(0, 100)
        part = {"material": record.id, "diameter": 10, "kf": chance.uniform(1.05, 3), "sut": record.sut or 600}
        cycle = {"stress_amplitude": 30, "stress_mean": mean}
        alone = library.check(**part, **cycle, cycles=cycles)
        twisted = library.check(**part, **cycle, cycles=cycles, shear_amplitude=1e-3)
        counted = library.check(**part, spectrum=[cycle | {"count": cycles}])
        assert max(twisted.safety_factor, counted.safety_factor) <= alone.safety_factor * (1 + 1e-6), record.id
        assert any("so stress-life is used" in line for line in counted.assumptions) == (alone.method == "strain-life")


def test_an_elastic_notch_keeps_goodman_unless_swt_is_asked_for(fresh_library_path):
    steel = {"sut": 900, "modulus": 2e5, "sigma_f": 1200, "b": -0.12, "eps_f": 0.4, "c": -0.6, "finish": "polished"}
    case, se = steel | {"kf": 2, "stress_amplitude": 50, "stress_mean": 50}, 1200 * 2e6**-0.12
    rule = {"id": "house", "sets": "criterion", "value": "swt", "reason": "House rule.", "source": "Manual"}
    with Library(fresh_library_path) as library:
        result = library.check(**case)
        assert result.fatigue_factor == pytest.approx(1 / (100 / se + 100 / 900))
        assert any("Alone, swt gives 1.48" in line for line in result.assumptions)
        assert library.check(**case, criterion="swt").fatigue_factor == pytest.approx(se / math.sqrt(200 * 100), 1e-4)
        release_rows(library, [rule], "rules")
        assert library.check(**case).fatigue_factor == pytest.approx(se / math.sqrt(200 * 100), 1e-4)


def test_the_bounds_on_the_life(library):
    steel = {"sut": 450, "modulus": 2e5, "sigma_f": 900, "b": -0.12, "eps_f": 0.4, "c": -0.5, "finish": "polished"}
    mild = library.check(**steel, kf=1.01, stress_amplitude=250, stress_mean=45)
    assert mild.life == pytest.approx((250 / 0.9 / 900) ** (-1 / 0.12) / 2)
    near_knee = library.check(**steel, kf=2, stress_amplitude=1.05 * 900 * 2e6**-0.12 / 2)
    assert near_knee.life == pytest.approx(1e6 * 1.05 ** (-2 / 0.62))


@pytest.mark.parametrize(
    "keys",
    [
        *({"finish": "hot-rolled"}, {"diameter": 80}, {"reliability": 99.9}, {"temperature": 450}, {"se": 80}),
        *({"loading": "axial"}, {"scf": 1.2}, {"gamma_ff": 1.2}, {"dff": 3}, {"sut": 380, "ka": 0.7}),
    ],
)
def test_every_key_still_costs(library, keys):
    case = PULSED | {"cycles": 1e5}
    result = library.check(**case | keys)
    assert result.method == "strain-life"
    assert result.fatigue_factor < library.check(**case).fatigue_factor


def test_a_load_factor_acts_on_nominal_yield(library):
    result = library.check(**PULSED, gamma_ff=1.25)
    assert result.yield_factor == pytest.approx(value(result, "sy") / 175)


def test_an_endless_life_is_still_asked_for(library):
    result = library.check(**SOFT, kt=2, stress_amplitude=20, repeats=5)
    assert (result.method, result.life, result.life_ratio) == ("strain-life", math.inf, None)


def test_a_field_keeps_its_critical_plane(library):
    stresses = np.array([[[50.0, 0, 0, 0, 0, 0]], [[-50.0, 0, 0, 0, 0, 0]]])
    field = library.check_field(stresses, **SOFT, kf=1.5, multiaxial="findley", torsion_limit=100)
    assert field.worst.method == "finite-life"


def test_a_house_criterion_keeps_stress_life(fresh_library_path):
    rule = {"id": "house", "sets": "criterion", "value": "soderberg", "reason": "House rule.", "source": "Manual"}
    with Library(fresh_library_path) as library:
        release_rows(library, [rule], "rules")
        assert library.check(**PULSED, cycles=5000).criterion == "soderberg"


def test_an_earlier_rule_gives_the_unbounded_life(fresh_library_path):
    rule = {"id": "low-cycle", "when": "cycles < 1e4 and has_strain_life_constants", "sets": "method"}
    with Library(fresh_library_path) as library:
        release_rows(library, [rule | {"value": "strain-life", "reason": "Short.", "source": "Manual"}], "rules")
        assert library.check(**PULSED, cycles=9999).life == library.check(**PULSED, method="strain-life").life


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"kt": 3, "stress_amplitude": 250}, "notch-yields"),
        ({"kt": 3, "history": [0, 250, -250, 20, 0]}, "notch-yields"),
        ({"kt": 3, "stress_amplitude": 250, "brittle": True}, "static-failure"),
        ({"kt": 3, "stress_amplitude": 250, "gamma_ff": 3}, "static-failure"),
        ({"kt": 3, "stress_amplitude": 700}, "static-failure"),
        ({"history": [0, 900, -250, 20, 0, 250]}, "static-failure"),
    ],
)
def test_without_constants_a_notch_yields_and_only_a_section_breaks(library, keys, expected):
    result = library.check(sut=630, sy=530, **keys)
    assert set(warned(result)) & {"notch-yields", "static-failure"} == {expected}
    if "history" not in keys:
        assert (result.verdict, result.life) == ("fail", 0)
        assert ("notch yields" in life_text(result)) == (expected == "notch-yields")
