"""What the costliest requests and files take, at a tenth of their size and at all of it."""

import re
from collections.abc import Callable

from shelf import Shelf
from tables import heading, row

from . import files, requests
from .measuring import MOST_SIGN_IN_SECONDS, Case, Cost, measure

CASES = [*requests.CASES, *files.CASES]


def run(new_shelf: Callable[[], Shelf], only: str) -> None:
    """Fails if any case is past the aim, or ends in another way than it should."""
    heading("Input", "Peak, MB", "At a tenth", "Seconds", "Times those of a tenth", "Slowest sign-in, s", "Answer")
    missed: list[str] = []
    for case in (case for case in CASES if re.search(only, case.name, re.IGNORECASE)):
        tenth, whole = (measure(new_shelf(), case, size) for size in (case.size // 10, case.size))
        sign_in = max(tenth.sign_in_seconds, whole.sign_in_seconds)
        row(case.name, round(whole.peak_mb), round(tenth.peak_mb), whole.seconds, f"{whole.seconds / tenth.seconds:.1f}", sign_in, whole.answer)
        if not (is_within_aim(case, tenth) and is_within_aim(case, whole) and re.search(case.answer, whole.answer)):
            missed.append(case.name)
    if missed:
        raise SystemExit("\nPast the aim, or with the wrong answer:\n" + "\n".join(missed))


def is_within_aim(case: Case, cost: Cost) -> bool:
    lets_others_in = case.holds_writer or cost.sign_in_seconds <= MOST_SIGN_IN_SECONDS
    return not cost.was_stopped and cost.peak_mb <= case.most_mb and lets_others_in
