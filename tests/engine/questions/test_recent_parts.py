"""A part that is kept for another load answers as a new one would."""

import random
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks.seeded_cases import Cases
from fatiguedb import FatigueError
from fatiguedb.engine.loads.stresses import LOAD_KEYS
from fatiguedb.errors import attempt
from tests.examples import EXAMPLES
from tests.libraries import release_rows

SHAFT = {"material": "1045 CD", "diameter": 25, "kt": 2}


def shown(ask):
    answer = attempt(ask)
    return str(answer) if isinstance(answer, FatigueError) else answer.model_dump_json()


def test_no_load_leaves_a_trace(library):
    cases, chance = Cases(library, seed=4), random.Random(4)
    asked = [(call, cases.case(call)) for call in ("check", "check", "allowable") * 100]
    asked += [(one["call"], one["case"]) for one in EXAMPLES.values() if one["call"] in {"check", "allowable"}]
    for call, case in asked:
        loads = [key for key in case if key in LOAD_KEYS and not isinstance(case[key], str)]
        for scale in (chance.uniform(2, 9), 0.01, 0, chance.uniform(0.3, 2), -1, 1):
            scaled = case | {key: case[key] * scale for key in loads}
            kept = shown(partial(getattr(library, call), **scaled))
            assert kept == shown(lambda call=call, scaled=scaled: library.internal.calculation(call, scaled).result)


def test_a_result_shares_nothing_that_its_owner_could_change(library):
    first, _, third = (library.check(**SHAFT, stress_amplitude=50) for _ in range(3))
    for notes in (third.values, third.rules, third.assumptions, third.warnings, third.notes):
        notes.clear()
    assert library.check(**SHAFT, stress_amplitude=50) == first


def test_threads_do_not_mix_their_loads(library):
    amplitudes = list(range(10, 410))
    with ThreadPoolExecutor(8) as threads:
        results = threads.map(lambda amplitude: library.check(**SHAFT, stress_amplitude=amplitude), amplitudes)
        assert [result.values["notch_amplitude"].value for result in results] == [2 * size for size in amplitudes]


def test_a_release_is_seen_at_once(local):
    for _ in range(3):
        local.check(**SHAFT, stress_amplitude=50)
    release_rows(local, [{"id": "1045-cd-shigley", "sut": 600, "source": "Certificate"}])
    assert local.check(**SHAFT, stress_amplitude=50).values["sut"].value == 600
