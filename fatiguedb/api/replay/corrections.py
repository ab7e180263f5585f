"""Why this version answers otherwise than an earlier one did, at the same revision."""

from collections.abc import Callable
from typing import NamedTuple

from fatiguedb.api.replay.comparison import Document, part
from fatiguedb.version import is_later


class Correction(NamedTuple):
    version: str  # that made it
    shows: Callable[[Document, Document], object]  # in the old result and the new
    reason: str


def _has_new(*names: str) -> Callable[[Document, Document], bool]:
    return lambda old, new: any(part(new, "values", name) and not part(old, "values", name) for name in names)


def _warns(name: str) -> Callable[[Document, Document], bool]:
    return lambda _, new: any(notice["id"] == name for notice in new["warnings"])


def _moved(*names: str) -> Callable[[Document, Document], bool]:
    return lambda old, new: any(
        part(old, "values", name, "value") != part(new, "values", name, "value") for name in names
    )


_CORRECTIONS = [
    Correction("0.2.0", shows, reason)
    for shows, reason in (
        (
            _has_new("scf", "gamma_mf", "gamma_ff", "dff", "damage_limit", "ke"),
            "A stress, partial, life or reliability factor, given or by default, was dropped, and is now applied.",
        ),
        (
            lambda old, new: _warns("no-shear-notch")(old, new) and _moved("kfs")(old, new),
            "The notch did not act on the shear stress, and Kf now does.",
        ),
        (
            lambda _, new: any("half cycles" in text and "spectrum" in text for text in new["assumptions"]),
            "The half cycles of a counted spectrum stayed open as it repeated, and now close.",
        ),
        (_has_new("sut_hot"), "A hot part kept its cold Sut against the mean stress and static failure."),
        (_has_new("sut_ratio"), "The record's fatigue strength was kept under a lower Sut, and now falls with it."),
        (_has_new("sigma_f"), "The Basquin constants of the case were passed over, and are now used."),
        (_has_new("range_limit", "peak_limit"), "The code's limits on the range and the peak were not checked."),
        (
            lambda old, new: (
                new["category"] and any(old.get(name) != new[name] for name in ("yield_factor", "static_factor"))
            ),
            "A limit on a weld's peak stress claimed a factor with no peak given, or left a stress factor out.",
        ),
        (_warns("fraction-past-fit"), "The fraction f was held past the end of its fit, and is now bounded."),
        (_moved("ka", "kb"), "A rough skin on a weak metal, or the finish and size of gray iron, cost too little."),
        (_moved("walker_gamma"), "Steel's Walker exponent flattered another metal, and is now held to 0.5."),
        (
            lambda _, new: str(part(new, "material", "source")).startswith("MIL-HDBK"),
            "A handbook curve was trusted past its longest test, or above the smooth specimens' curve.",
        ),
    )
]


def corrections_since(version: str | None, old: Document, new: Document) -> list[str]:
    made = [correction for correction in _CORRECTIONS if version and is_later(correction.version, version)]
    if made and "refusal" in new:
        return [f"The case is now refused: {new['refusal']}"]
    return [correction.reason for correction in made if correction.shows(old, new)]
