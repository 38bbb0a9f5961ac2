"""Benchmarks Promptshelf on SQLite, with wrk on loopback, and prints Markdown tables."""

import argparse
import contextlib
import itertools
import socket
import tempfile
import threading
import time
from pathlib import Path

import library
import relevance
from peers import Mlflow, Phoenix
from shelf import Shelf


def row(*cells: object) -> None:
    shown = (f"{cell:,.{0 if cell >= 100 else 2}f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(shown), "|", flush=True)


def heading(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def alone(folder: Path, prompts: list[library.Prompt], seconds: int, stack: contextlib.ExitStack) -> None:
    shelf = Shelf(folder / "shelf", prompts)
    stack.callback(shelf.stop)
    heading(f"Promptshelf, {len(prompts):,} prompts", "Requests/s")
    for name, paths in shelf.paths().items():
        row(name, shelf.rate(paths, seconds))
    print(f"\nEight words, 99th percentile: {shelf.sentence_ms(prompts):.1f} ms")
    print(f"Memory {shelf.memory_mb():.0f} MB, start {shelf.start_seconds:.2f} s")
    shelf.stop()


def peers(folder: Path, prompts: list[library.Prompt], seconds: int, stack: contextlib.ExitStack) -> None:
    alone(folder, prompts, seconds, stack)
    heading("Peer", "One prompt, requests/s", "24 prompts, requests/s", "Memory, MB", "Start, s")
    for kind in (Mlflow, Phoenix):
        peer = kind(Path(tempfile.mkdtemp(dir=folder)))
        stack.callback(peer.stop)
        peer.launch()
        for number, prompt in enumerate(prompts):
            peer.add(f"p{number}", prompt)
        rates = [peer.rate(paths, seconds) for paths in ([peer.one.format(n) for n in range(len(prompts))], [peer.listing])]
        memory = peer.memory_mb()
        peer.stop()
        # Timed on its second start, with its database already made, as Promptshelf's is.
        row(peer.name, *rates, memory, peer.launch())
        peer.stop()


def scale(folder: Path, _: list[library.Prompt], seconds: int, stack: contextlib.ExitStack) -> None:
    results: list[dict[str, float]] = []
    for count in (10_000, 100_000):
        shelf = Shelf(folder / str(count), library.generated(count))
        stack.callback(shelf.stop)
        rates = {f"{name}, requests/s": shelf.rate(paths, seconds) for name, paths in shelf.paths().items()}
        results.append(
            rates
            | {
                "Eight words, 99th percentile, ms": shelf.sentence_ms(list(library.generated(1000))),
                "Memory, MB": shelf.memory_mb(),
                "Memory without mapped files, MB": shelf.own_memory_mb(),
                "Start, s": shelf.start_seconds,
                "Making the search index, s": shelf.index_seconds,
                "Import, s": shelf.import_seconds,
                "Import, MB": shelf.import_mb,
            }
        )
        shelf.stop()
    heading("Prompts", "10,000", "100,000", "Worse by")
    for name, small in results[0].items():
        large = results[1][name]
        row(name, small, large, small / large if "requests" in name else large / small)


def soak(folder: Path, prompts: list[library.Prompt], _: int, stack: contextlib.ExitStack) -> None:
    shelf = Shelf(folder / "shelf", prompts)
    stack.callback(shelf.stop)
    mixed = [path for paths in shelf.paths().values() for path in itertools.islice(itertools.cycle(paths), 1000)]
    end = time.monotonic() + 600

    def hang_up() -> None:
        for number in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count()):
            with socket.create_connection(("127.0.0.1", shelf.port)) as client:
                client.sendall(f"GET /prompts HTTP/1.1\r\nHost: x\r\nCookie: {shelf.headers['Cookie']}\r\n\r\n".encode())
                client.recv(number % 2)
            time.sleep(0.01)

    threading.Thread(target=hang_up, daemon=True).start()
    heading("Minute", "Requests/s", "Memory, MB")
    for minute in range(1, 11):
        row(minute, shelf.rate(mixed, 60), shelf.memory_mb())


def finding(folder: Path, prompts: list[library.Prompt], _: int, stack: contextlib.ExitStack) -> None:
    shelf = Shelf(folder / "shelf", prompts, with_starter=True)
    stack.callback(shelf.stop)
    searches = [*relevance.labelled(), *relevance.slips([title for title, _ in prompts])]
    heading("Kind", "Searches", "`q`, first", "`q`, first five", "`search`, first five")
    for kind, group in itertools.groupby(searches, lambda search: search.kind):
        places = [(relevance.place(shelf, "q", search), relevance.place(shelf, "search", search)) for search in group]
        outcomes = [(ranked == 1, bool(ranked), bool(released)) for ranked, released in places]
        row(kind, len(places), *(sum(column) / len(places) for column in zip(*outcomes)))


def main() -> None:
    runs = {"peers": peers, "alone": alone, "scale": scale, "soak": soak, "relevance": finding}
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("csv", nargs="?", type=Path, help="titles and texts in its first two columns [default: 1,000 generated]")
    parser.add_argument(
        "--run",
        choices=runs,
        default="peers",
        help="peers: beside MLflow and Phoenix; alone; scale: 10,000 against 100,000; soak: memory over ten minutes; relevance: how well search finds",
    )
    parser.add_argument("--seconds", type=int, default=10, help="for each figure")
    arguments = parser.parse_args()
    prompts = library.from_csv(arguments.csv) if arguments.csv else list(library.generated(1000))
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        runs[arguments.run](Path(folder), prompts, arguments.seconds, stack)


main()
