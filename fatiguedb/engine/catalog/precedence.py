"""Where the company's rules and defaults come before bundled ones. A general one never makes a code less cautious."""

from typing import Any

from fatiguedb.model.catalog import Ownership
from fatiguedb.model.conditions import rule_condition
from fatiguedb.model.records import Rule

_HIGHER_IS_CAUTIOUS = {"gamma_mf", "gamma_ff", "dff", "scf", "years", "cycles_per_truck", "reliability", "temperature"}
_LOWER_IS_CAUTIOUS = {"damage_limit", "lanes", "shear_category"}


def overrules(key: str, house: Any, codes_own: Any) -> bool:
    """Whether the company's default for all codes takes the place of one code's. An edition is never one for all."""
    if key not in _HIGHER_IS_CAUTIOUS | _LOWER_IS_CAUTIOUS:
        return key != "edition"
    try:
        excess = float(house) - float(codes_own)
    except ValueError:  # a category whose name is no number
        return False
    return excess >= 0 if key in _HIGHER_IS_CAUTIOUS else excess <= 0


def is_codes_factor(rule: Rule) -> bool:
    return rule.sets == "design_factor" and any(
        clause.fact == "code" and not clause.negated for clause in rule_condition(rule.when)
    )


def house_first(rules: list[Rule], owned: dict[str, Ownership]) -> list[Rule]:
    """A bundled rule never takes a case from a house rule that was there before it, but for a code's higher factor.

    An edit does not make a bundled rule for the code or method a house rule: it would keep every new method out.
    """
    for place, rule in enumerate(rules):
        mark = owned[rule.id]
        if mark.changed and (mark.is_own or rule.sets not in {"code", "method"}):
            if any(owned[earlier.id].since <= mark.changed for earlier in rules[:place]):
                return rules
            newer = [other for other in rules if owned[other.id].since > mark.changed and not owned[other.id].is_own]
            codes_own = None if is_codes_factor(rule) else next(filter(is_codes_factor, newer), None)
            first = codes_own if codes_own and float(codes_own.outcome) > float(rule.outcome) else rule
            return [first, *(other for other in rules if other is not first)]
    return rules
