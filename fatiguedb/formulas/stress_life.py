"""Formulas of the stress-life method, in MPa, mm and cycles. Stresses are amplitudes.

Numbers of equations and tables are attributed to Shigley's Mechanical Engineering Design, 9th and 10th editions.
"""

import math
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from fatiguedb.formulas.curve import FLAT, SNCurve
from fatiguedb.formulas.elementwise import Real

HIGH_CYCLE_START = 1e3
MARIN_CYCLES = 1e6  # where a measured curve is lower by the whole Marin product


@lru_cache(maxsize=64)
def normal_quantile(percent: float) -> float:
    """z in ke = 1 - 0.08 z (Shigley Eq. 6-29, Table 6-5), for a survival probability between 0 and 100 %."""
    return NormalDist().inv_cdf(percent / 100)


def surface_factor(a: float, b: float, sut: float) -> float:
    """ka = a Sut^b, at most 1 (Shigley Eq. 6-19, Table 6-2). Sut in MPa; fitted to steel."""
    return min(1.0, a * math.pow(sut, b))


def size_factor(coefficient: float, reference: float, exponent: float, diameter: float) -> float:
    """kb, at most 1 (Shigley Eq. 6-20). For bending and torsion of rotating rounds of 2.79 to 254 mm."""
    return min(1.0, coefficient * math.pow(diameter / reference, exponent))


def basquin_strength(sigma_f: float, b: float, cycles: float) -> float:
    """sigma_f (2N)^b in MPa (Dowling, Mechanical Behavior of Materials, ch. 9), from 1e3 cycles to the knee."""
    return sigma_f * math.pow(2 * cycles, b)


def basquin_exponent(sigma_f: float, strength: float, cycles: float) -> float:
    """`basquin_strength` solved for b, with both stresses in one unit."""
    return math.log(strength / sigma_f) / math.log(2 * cycles)


def marin_turn(product: float) -> float:
    """What to add to b so that the line is lower by `product` > 0 at 1e6 cycles. The project's own convention."""
    return basquin_exponent(1.0, product, MARIN_CYCLES)


def fatigue_fraction(sut: float, sigma_f: float, se_prime: float, knee_cycles: float) -> float:
    """f: the Basquin line from sigma_f to Se', at 1e3 cycles, over Sut (Shigley ch. 6). Steel from 483 MPa."""
    return basquin_strength(sigma_f, basquin_exponent(sigma_f, se_prime, knee_cycles), HIGH_CYCLE_START) / sut


def estimated_curve(ultimate: float, fraction: float, se: float, knee_cycles: float, *, flat: bool) -> SNCurve:
    """Through Sut at one cycle, f Sut at 1e3 cycles and Se at the knee or reference life (Shigley ch. 6), in MPa."""
    start = min(fraction, 1 - 1e-6) * ultimate  # a curve must fall, if only just
    return SNCurve([(1.0, ultimate), (HIGH_CYCLE_START, start), (knee_cycles, se)], None, FLAT if flat else None)


def handbook_curve(a1: float, a2: float, a3: float, a4: float, unit: float, last_test: float) -> SNCurve:
    """MIL-HDBK-5J's log N = a1 - a2 log(Smax (1 - R)^a3 - a4) at R = -1, as amplitudes. `unit` is its ksi in MPa.

    Each record names its figure, such as 3.7.6.1.8(d). With a4 > 0 it bends, so it is sampled: twenty points a decade
    keep the life within 0.1 %. Past the last test's life the asymptote is not trusted, and the curve falls on at its
    mean slope over the last four decades.
    """
    decades = max(math.log10(last_test), 1.0)
    log_cycles = np.linspace(0, decades, round(20 * decades) + 1 if a4 else 2)
    amplitudes = (a4 + 10 ** ((a1 - log_cycles) / a2)) * unit / 2**a3
    curve = SNCurve(zip((10**log_cycles).tolist(), amplitudes.tolist(), strict=True))
    return curve.with_last_slope(math.log(1e4) / math.log(curve.strength(last_test / 1e4) / curve.strength(last_test)))


def calibration_weight(cycles: float, growth_from: float | None) -> float:
    """An estimated line is pinned to Sut at short lives, so its error grows as log N. The weight is 1 at 1e6 cycles.
    The project's own; docs/accuracy.md has its evidence and range."""
    return 1.0 if growth_from is None else math.log(max(cycles, growth_from)) / math.log(MARIN_CYCLES)


def haibach_slope(slope: float) -> float:
    """2k - 1, past the knee under a spectrum, for k > 1 (attributed to Haibach, as pyLife gives it)."""
    return 2 * slope - 1


def neuber_sensitivity(root_length: float, radius: float) -> float:
    """q (Shigley Eq. 6-34), from the radius in mm and the root of Neuber's length in mm^0.5 (Eq. 6-35: steel of 340 to
    1700 MPa, and to 1500 MPa in shear)."""
    return 1 / (1 + root_length / math.sqrt(radius))


def peterson_sensitivity(length: float, radius: float) -> float:
    """q = 1 / (1 + alpha / r), for r > 0, both in mm (attributed to Peterson, as Wichita State's AE 737 gives it)."""
    return 1 / (1 + length / radius)


def notch_factor(kt: float, sensitivity: float) -> float:
    """Kf = 1 + q (Kt - 1), for q from 0 to 1 (Shigley Eq. 6-32)."""
    return 1 + sensitivity * (kt - 1)


def von_mises(normal: Real, shear: Real) -> Real:
    """Of one normal and one shear stress in phase, in their unit (Shigley ch. 6). For ductile metals."""
    return np.sqrt(normal * normal + 3 * shear * shear)
