"""The headings that people write for case keys, and for the columns of the library's tables.

A synonym is listed only if it can hardly mean anything else in a table of fatigue cases. Words such as Stress, Load,
Life, Hardness, N, d and t are left out on purpose: `meanings` judges whether they may pass as the user's own.
"""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cache

from fatiguedb.model.keys import KEYS
from fatiguedb.model.records import Record
from fatiguedb.model.records.columns import columns
from fatiguedb.names import name_key


def spellings(synonyms: Mapping[str, str]) -> dict[str, str]:
    """What `read_table` takes as `names`, from each name's synonyms between bars. A name stands for itself too."""
    return {name_key(word): name for name, words in synonyms.items() for word in (name, *words.split("|")) if word}


_SYNONYMS = {
    "sut": "UTS|Su|Rm|Ftu|σu|σuts|ultimate|ultimate strength|ultimate tensile strength|tensile strength|"
    "ultimate stress|ultimate tensile stress|Zugfestigkeit",
    "sy": "YS|Syt|Fty|σy|Re|ReH|Rp0.2|Rp02|yield|yield strength|yield stress|yield point|tensile yield strength|"
    "proof stress|proof strength|0.2% proof stress|0.2% proof strength|0.2% yield strength|yield strength 0.2%|"
    "yield strength 0.2% offset|Streckgrenze|Dehngrenze",
    "hardness_hb": "HB|HBW|BHN|Brinell|Brinell hardness|hardness Brinell|hardness HBW|hardness BHN",
    # A bare E could be anything; with a unit of stress it cannot.
    "modulus": "Young's modulus|Youngs modulus|elastic modulus|modulus of elasticity|E-Modul|E modulus|"
    "E GPa|E MPa|E N/mm2|E ksi|E Msi|E psi",
    "se_prime": "Se'|S'e",
    "sigma_f": "σf'|σ'f|sigma_f'|fatigue strength coefficient",
    "b": "fatigue strength exponent|Basquin exponent",
    "eps_f": "εf'|ε'f|eps_f'|fatigue ductility coefficient",
    "c": "fatigue ductility exponent",
    "k_prime": "K'|cyclic strength coefficient",
    "n_prime": "n'|cyclic strain hardening exponent",
    "material": "material name|Werkstoff",
    "family": "material family",
    "stress_max": "max|max.|maximum|Smax|σmax|sigma max|max stress|max. stress|maximum stress|Oberspannung",
    "stress_min": "min|min.|minimum|Smin|σmin|sigma min|min stress|min. stress|minimum stress|Unterspannung",
    "stress_amplitude": "amplitude|Sa|σa|sigma a|stress amp|alternating stress|amplitude stress|Spannungsamplitude",
    "stress_range": "range|Sr|Δσ|ΔS|delta sigma|delta S|Schwingbreite|Spannungsschwingbreite",
    "stress_mean": "mean|Sm|σm|sigma m|mean stress|midrange stress|Mittelspannung",
    "stress_ratio": "ratio|R|R ratio|load ratio|Spannungsverhältnis",
    "cycles": "required cycles|design cycles|number of cycles|no. of cycles",
    "design_factor": "required safety factor",
    "finish": "surface finish",
    "diameter": "dia|dia.|Durchmesser",
    "thickness": "plate thickness|plate thk|plate thk.|Blechdicke",
    "bore": "inner diameter|inside diameter|internal diameter|inner dia|inner dia.|Innendurchmesser",
    "roughness": "roughness Rz|surface roughness Rz|Rautiefe Rz",
    "temperature": "temp|temp.|Temperatur",
    "kt": "stress concentration factor|Formzahl|Kerbformzahl",
    "kf": "fatigue notch factor|Kerbwirkungszahl",
    "notch_radius": "Kerbradius",
    "torque_mean": "mean torque",
    "moment_mean": "mean moment|mean bending moment",
    "shear_mean": "mean shear|mean shear stress|τm|tau m",
    "shear_amplitude": "shear stress amplitude|alternating shear|τa|tau a",
    "q": "notch sensitivity",
    "category": "detail category|weld category|FAT class|Kerbfall",
    "gamma_mf": "γMf",
    "gamma_ff": "γFf",
}

CASE_HEADINGS: dict[str, str] = spellings({name: _SYNONYMS.get(name, "") for name in KEYS})

REQUIRED = r"required|req|reqd|req d|needed|target|design|min|minimum|erf|erforderliche?r?|soll|mindest"
SAFETY = r"sf|fos|fs|safety(?: factor)?|factor of safety|sicherheit(?:sfaktor|szahl)?"
_SURVIVAL = (
    r"reliability(?: level)?|survival(?: probability| rate)?|probability of survival|überlebenswahrscheinlichkeit|"
    r"zuverlässigkeit"
)
# Too many to list, and listed they would make a plain Safety factor look like a slip for one of them.
_BY_WORDS = {
    "design_factor": re.compile(rf"(?:(?:{REQUIRED}) ?)+(?:{SAFETY})|(?:{SAFETY})(?: ?(?:{REQUIRED}))+"),
    "reliability": re.compile(rf"(?:(?:{REQUIRED}) )?(?:{_SURVIVAL})(?: (?:{REQUIRED}))?"),
}


def key_by_words(heading: str) -> str | None:
    """The case key of a heading that states a requirement, such as Target FoS."""
    words = " ".join(re.findall(r"[^\W_]+", heading[:60].casefold()))
    if re.search(r"\bmin(imum)?\b", words) and "req" not in words:  # it may be a solver's least factor
        return None
    return next((name for name, pattern in _BY_WORDS.items() if pattern.fullmatch(words)), None)


_EVERY_TABLE = {
    "source": "reference|data source|Quelle",
    "notes": "note|comment|comments|remark|remarks|Bemerkung",
    "aliases": "alias|other names|synonyms",
}
_BY_TABLE = {
    "materials": {
        "name": "material|material name|grade|alloy|designation|Werkstoff",
        "condition": "temper|heat treatment|Zustand",
        "form": "product form",
        "elongation": "elongation at break|elongation at fracture|elongation A5|A5|Bruchdehnung",
        "reduction_of_area": "reduction in area|area reduction|Brucheinschnürung",
        "size_min": "thickness min|min thickness|diameter min|min diameter",
        "size_max": "thickness max|max thickness|diameter max|max diameter",
    },
    "rules": {"when": "condition|if", "reason": "why"},
    "details": {"when": "condition|if"},
}


@cache
def headings_of(kind: type[Record]) -> dict[str, str]:
    """What `read_table` takes as `names`."""
    own = _EVERY_TABLE | _BY_TABLE.get(kind.table, {})
    of_cases = {heading: name for heading, name in CASE_HEADINGS.items() if name in columns(kind)}
    return of_cases | spellings({name: own.get(name, "") for name in columns(kind)})


def misspelt(heading: str, kind: type[Record], absent: Collection[str]) -> str | None:
    """The absent column that an unknown heading is all but sure to mean."""
    key = name_key(re.split(r"[(\[,]", heading[:120])[0])
    if key in {"endurancelimit", "fatiguelimit", "dauerfestigkeit"} and "se_prime" in absent:
        return "se_prime"  # not taken unasked: it must be a fully reversed amplitude of polished specimens
    known = {spelling: name for spelling, name in headings_of(kind).items() if name in absent and len(spelling) > 3}
    near = get_close_matches(key, list(known), n=1, cutoff=0.8) if len(key) > 3 else []
    return known[near[0]] if near else None
