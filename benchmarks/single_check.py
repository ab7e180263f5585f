"""One check: as a whole process beside importing its dependencies and pyLife, and warm.

Run `python benchmarks/single_check.py`. The exit status is 1 if a target is missed.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from timing import best_times, command, process, report

CHECK = ["check", "--material", "1045 CD", "--max", 150, "--min", -50, "--diameter", 25, "--reliability", 99]
CALLS = 2000


def whole_processes(path):
    os.environ["PYTHONDONTWRITEBYTECODE"] = ""  # an installed program has its bytecode
    jobs = {
        "check": lambda: command(path, *CHECK),
        "--help": lambda: command(path, "--help"),
        "check --help": lambda: command(path, "check", "--help"),
        "imports": lambda: process("-c", "import click, pydantic, sqlalchemy, numpy"),
        "pyLife's import": lambda: process("-c", "import pylife.strength.fatigue"),
    }
    times = dict(zip(jobs, best_times(*jobs.values(), rounds=12, clock=time.perf_counter), strict=True))
    met = [
        report(f"{ours} / {theirs}: {times[ours]:.3f} s / {times[theirs]:.3f} s", times[ours] / times[theirs], target)
        for ours, theirs, target in (
            ("check", "pyLife's import", 0.25),
            ("check", "imports", 1.3),
            ("--help", "imports", 0.5),
            ("check --help", "imports", 0.5),
        )
    ]
    return [*met, report("check, peak megabytes", command(path, *CHECK)[1], 100)]


def warm_calls(path):
    from fatiguedb import Library  # only now, as a child process inherits its parent's peak memory

    def checks(**case):
        return lambda: [library.check(**case, stress_max=60 + call / 100, stress_min=0) and 0 for call in range(CALLS)]

    with Library(path) as library:
        jobs = {
            "shaft": checks(material="1045 CD", diameter=25, reliability=99),
            "aluminium": checks(material="7075-T6", cycles=1e7),
            "weld": checks(category="B", adtt_sl=500),
            "failing shaft, with suggestions": checks(material="1045 CD", diameter=25, kf=6),
        }
        times = dict(zip(jobs, best_times(*jobs.values(), rounds=3), strict=True))
        select = best_times(lambda: library.select(stress_amplitude=200, stress_mean=100, diameter=30))[0]
    met = []
    for name, seconds in times.items():
        what = f"warm check, {name}: {CALLS / seconds:,.0f} a second; ms each"
        met.append(report(what, 1000 * seconds / CALLS, 5 if "failing" in name else 0.5))
    return [*met, report("select over the bundled library, seconds", select, 1)]


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "library.db"
        command(path, "init")
        return 0 if all([*whole_processes(path), *warm_calls(path)]) else 1


if __name__ == "__main__":
    sys.exit(main())
