"""Timing jobs side by side, and reporting against a target."""

import os
import subprocess
import sys
import time
from pathlib import Path

ROUNDS = 5


def best_times(*jobs, rounds=ROUNDS, clock=time.process_time):
    """The least time of each job, taking turns so that all meet the same machine."""
    times = [[] for _ in jobs]
    for _ in range(rounds):
        for taken, job in zip(times, jobs, strict=True):
            start = clock()
            job()
            taken.append(clock() - start)
    return [min(taken) for taken in times]


def compare(work, ours, theirs, target, **how):
    our_time, their_time = best_times(ours, theirs, **how)
    return report(f"{work}: {our_time:.3f} s / {their_time:.3f} s", our_time / their_time, target)


def report(what, figure, most):
    print(f"{what:<72}{figure:8.2f}  at most {most:<5g} {'ok' if figure <= most else 'MISSED'}")
    return figure <= most


def process(*arguments):
    """Run Python with these arguments. Returns seconds on the clock and peak megabytes. Needs a Unix system."""
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in {0, 1}:  # 1 is a verdict
        raise SystemExit("The job failed.")
    return time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def command(library, *arguments):
    return process("-m", "fatiguedb", "--library", library, *arguments)


def checked_out(commit, folder):
    """A copy of the project as it was at that commit."""
    (source := folder / "source").mkdir()
    archive = subprocess.run(["git", "archive", commit], cwd=Path(__file__).parents[1], capture_output=True, check=True)
    subprocess.run(["tar", "-x"], cwd=source, input=archive.stdout, check=True)
    return source
