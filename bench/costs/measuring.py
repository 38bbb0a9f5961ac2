"""Runs one case on a server that has just started, under a cap on memory and time, and signs in meanwhile."""

import re
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from harness import Server
from shelf import EMAIL, Shelf

# For one request, and for a crowd of them at once.
MOST_MB = 200
CROWD_MB = 250
MOST_SIGN_IN_SECONDS = 1
# Past either of these, the processes are killed.
CAP_MB = 1000
CAP_SECONDS = 60

# Does the costly thing, and tells in a few words how it was answered.
Attempt = Callable[[], str]
# Stores what an attempt of some size needs, which is not measured.
Prepare = Callable[[Shelf, int], Attempt]


@dataclass
class Case:
    name: str
    size: int
    # A pattern that the answer at the whole size must have.
    answer: str
    # A large import is one transaction, for which a sign-in on SQLite must wait.
    holds_writer: bool
    most_mb: int
    prepare: Prepare


class Cases(list[Case]):
    def add(self, name: str, size: int, answer: str = "^200$", holds_writer: bool = False, most_mb: int = MOST_MB) -> Callable[[Prepare], None]:
        return lambda prepare: self.append(Case(name, size, answer, holds_writer, most_mb, prepare))


class Cost(NamedTuple):
    peak_mb: float
    seconds: float
    sign_in_seconds: float
    answer: str
    was_stopped: bool


def measure(shelf: Shelf, case: Case, size: int) -> Cost:
    attempt = case.prepare(shelf, size)
    shelf.stop()
    shelf.serve()
    peak, was_stopped = 0.0, False
    with ThreadPoolExecutor() as threads:
        began = time.monotonic()
        answer = threads.submit(timed, attempt)
        signing_in = threads.submit(slowest_sign_in, shelf, answer)
        while not answer.done():
            peak = max(peak, peak_mb(shelf))
            if peak > CAP_MB or time.monotonic() - began > CAP_SECONDS:
                was_stopped = True
                shelf.stop()
            time.sleep(0.005)
    peak = max(peak, peak_mb(shelf))
    shelf.stop()
    if was_stopped:
        return Cost(peak, time.monotonic() - began, 0.0, "stopped at the cap", True)
    seconds, told = answer.result()
    return Cost(peak, seconds, signing_in.result(), told, False)


def timed(attempt: Attempt) -> tuple[float, str]:
    began = time.monotonic()
    told = attempt()
    return time.monotonic() - began, told


def slowest_sign_in(shelf: Shelf, until: Future[tuple[float, str]]) -> float:
    visitor, slowest = Server(shelf.folder, shelf.port), 0.0
    while not (slowest and until.done()):
        began = time.monotonic()
        visitor.call("/api/auth/login", {"email": EMAIL, "password": shelf.password})
        slowest = max(slowest, time.monotonic() - began)
        time.sleep(0.1)
    return slowest


def peak_mb(shelf: Shelf) -> float:
    """The most that was ever resident, in the server or in a command that runs beside it."""
    peaks = [0]
    for process in filter(None, (shelf.process, shelf.command)):
        try:
            peaks += map(int, re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text()))
        except (FileNotFoundError, ProcessLookupError):
            pass
    return max(peaks) / 1024
