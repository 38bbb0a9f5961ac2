"""Benchmarks Promptshelf with wrk on loopback, and prints Markdown tables. A rate is the median and range of three runs."""

import argparse
import contextlib
import tempfile
from pathlib import Path

import library
from runs import RUNS, Bench


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("csv", nargs="?", type=Path, help="titles and texts in its first two columns [default: 1,000 generated]")
    parser.add_argument("--run", choices=RUNS, default="peers", help="; ".join(f"{name}: {run.__doc__}" for name, run in RUNS.items()))
    parser.add_argument("--seconds", type=int, default=3, help="for each of a figure's runs")
    parser.add_argument("--only", default="", help="a pattern for the names of the inputs that `costs` tries [default: all]")
    arguments = parser.parse_args()
    prompts = library.from_csv(arguments.csv) if arguments.csv else list(library.generated(1000))
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        RUNS[arguments.run](Bench(Path(folder), prompts, arguments.seconds, arguments.only, stack))


main()
