"""Takes figures in turn, so that the machine's drift falls on all alike, and prints Markdown tables."""

import statistics
from collections.abc import Callable, Hashable
from typing import TypeVar

from harness import Figure

ROUNDS = 3
Name = TypeVar("Name", bound=Hashable)


class Runs(list[Figure]):
    @property
    def rate(self) -> float:
        return statistics.median(figure.rate for figure in self)

    @property
    def slowest_ms(self) -> float | str:
        known = [figure.p99_ms for figure in self if figure.p99_ms is not None]
        return statistics.median(known) if known else ""

    def __str__(self) -> str:
        rates = [figure.rate for figure in self]
        return f"{self.rate:,.0f} ({min(rates):,.0f} to {max(rates):,.0f})"


def interleaved(measures: dict[Name, Callable[[], Figure]]) -> dict[Name, Runs]:
    runs = {name: Runs() for name in measures}
    for _ in range(ROUNDS):
        for name, measure in measures.items():
            runs[name].append(measure())
    return runs


def row(*cells: object) -> None:
    shown = (f"{cell:,.{0 if cell >= 100 else 2}f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(shown), "|", flush=True)


def heading(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def compare(columns: dict[str, dict[str, Callable[[], Figure]]]) -> dict[tuple[str, str], Runs]:
    """Prints requests a second and the 99th percentile, with a row for each thing that any column measures."""
    names = list(dict.fromkeys(name for measures in columns.values() for name in measures))
    runs = interleaved({(column, name): columns[column][name] for name in names for column in columns if name in columns[column]})
    heading("Requests/s", *(title for column in columns for title in (column, "p99, ms")))
    for name in names:
        found = [runs.get((column, name)) for column in columns]
        row(name, *(cell for each in found for cell in ((each, each.slowest_ms) if each else ("", ""))))
    return runs
