"""What `scripts/bench --run` can do. Each run's first line is its help."""

import contextlib
import itertools
import socket
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import costs as cost_run
import faults as fault_run
import library
import pulling
import relevance as searching
from harness import Figure, Server, drive
from library import Prompt
from peers import Mlflow, Phoenix
from postgres import Postgres
from shelf import Shelf
from tables import compare, heading, row

ONE, LIST, UNCACHED = "One prompt, of 1,000", "24 summaries", "24 summaries, uncached"
SAVES_A_SECOND = 10


@dataclass
class Bench:
    folder: Path
    prompts: list[Prompt]
    seconds: int
    only: str
    stack: contextlib.ExitStack

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.folder))

    def node(self, *database_url: str) -> Shelf:
        shelf = Shelf(self.new_folder() / "shelf", *database_url)
        self.stack.callback(shelf.stop)
        return shelf

    def shelf(self, prompts: Iterable[Prompt], with_starter: bool = False) -> Shelf:
        shelf = self.node()
        shelf.fill(prompts, with_starter)
        return shelf

    def database(self) -> Postgres:
        database = Postgres()
        self.stack.callback(database.stop)
        return database

    def shelf_on_postgres(self, prompts: Iterable[Prompt]) -> Shelf:
        shelf = self.node(self.database().url)
        shelf.fill(prompts)
        return shelf

    def cluster(self) -> tuple[list[Shelf], Postgres]:
        database = self.database()
        first, second = self.node(database.url), self.node(database.url)
        first.fill(self.prompts)
        second.headers = first.headers
        second.serve()
        return [first, second], database

    def measures(self, servers: list[Server], paths: dict[str, list[str]]) -> dict[str, Callable[[], Figure]]:
        def measure(name: str) -> Figure:
            # The uncached runs push these prompts out of the cache.
            if name == ONE:
                drive(servers, paths[name], 1)
            return drive(servers, paths[name], self.seconds)

        return {name: partial(measure, name) for name in paths}

    def everything(self, *nodes: Shelf) -> dict[str, Callable[[], Figure]]:
        for node in nodes:
            node.make_index()
        return self.measures([*nodes], nodes[0].paths())


def alone(bench: Bench) -> None:
    """every kind of read, on SQLite"""
    shelf = bench.shelf(bench.prompts)
    compare({f"{len(bench.prompts):,} prompts": bench.everything(shelf)})
    print(f"\nEight words, 99th percentile: {shelf.sentence_ms(bench.prompts):.1f} ms")
    print(f"Memory {shelf.memory_mb():.0f} MB, start {shelf.start_seconds:.2f} s")


def peers(bench: Bench) -> None:
    """beside MLflow and Phoenix"""
    shelf = bench.shelf(bench.prompts)
    ours = shelf.paths()
    columns = {"Promptshelf": bench.measures([shelf], {name: ours[name] for name in (UNCACHED, LIST, ONE)})}
    servers: dict[str, tuple[Server, float]] = {"Promptshelf": (shelf, shelf.start_seconds)}
    for kind in (Mlflow, Phoenix):
        peer = kind(bench.new_folder())
        bench.stack.callback(peer.stop)
        peer.launch()
        for number, prompt in enumerate(bench.prompts):
            peer.add(f"p{number}", prompt)
        peer.stop()
        # Timed on its second start, with its database already made, as Promptshelf's is.
        servers[peer.name] = peer, peer.launch()
        each = [peer.one.format(number) for number in range(len(bench.prompts))]
        columns[peer.name] = bench.measures([peer], {UNCACHED: [peer.listing], ONE: each})
    compare(columns)
    heading("", "Memory, MB", "Start, s")
    for name, (server, start_seconds) in servers.items():
        row(name, server.memory_mb(), start_seconds)


def postgres(bench: Bench) -> None:
    """one node and two on PostgreSQL, beside pgbench"""
    nodes, database = bench.cluster()
    database.prepare_pgbench()
    own = {"`pgbench -S -M prepared`": partial(database.own_rate, bench.seconds)}
    compare({"One node": own | bench.everything(nodes[0]), "Two nodes": bench.everything(*nodes)})
    print("\nMemory:", ", ".join(f"{node.memory_mb():.0f} MB" for node in nodes))


def saving(bench: Bench) -> None:
    """reads while ten saves a second empty the cache"""
    columns: dict[str, dict[str, Callable[[], Figure]]] = {}
    numbers = itertools.count()

    def while_saving(shelf: Shelf, path: str, asked: list[str]) -> Figure:
        with ThreadPoolExecutor() as threads:
            reading, began = threads.submit(drive, [shelf], asked, bench.seconds), time.monotonic()
            for count in range(bench.seconds * SAVES_A_SECOND):
                time.sleep(max(0, began + count / SAVES_A_SECOND - time.monotonic()))
                shelf.call(path, {"markdown_body_en": f"Text {next(numbers)}", "activate": True}, "PUT")
            if time.monotonic() - began > bench.seconds * 1.1:
                raise RuntimeError("the saves fell behind")
            return reading.result()

    for engine, shelf in (("SQLite", bench.shelf(bench.prompts)), ("PostgreSQL", bench.shelf_on_postgres(bench.prompts))):
        reads = {name: asked for name, asked in shelf.paths().items() if name in (ONE, LIST, "A common word")}
        shelf.make_index()
        path = f"/api/prompts/admin/prompts/{next(shelf.every('/api/prompts?fields=summary'))['slug']}"
        columns[engine] = bench.measures([shelf], reads)
        columns[f"{engine}, saving"] = {name: partial(while_saving, shelf, path, asked) for name, asked in reads.items()}
    compare(columns)


def scale(bench: Bench) -> None:
    """10,000 prompts against 100,000"""
    compare_sizes(bench, bench.shelf)


def postgres_scale(bench: Bench) -> None:
    """the same on PostgreSQL"""
    compare_sizes(bench, bench.shelf_on_postgres)


def compare_sizes(bench: Bench, filled: Callable[[Iterable[Prompt]], Shelf]) -> None:
    shelves = {f"{count:,}": filled(library.generated(count)) for count in (10_000, 100_000)}
    indexing = [shelf.make_index() for shelf in shelves.values()]
    compare({name: bench.everything(shelf) for name, shelf in shelves.items()})
    heading("Prompts", *shelves)
    row("Eight words, 99th percentile, ms", *(shelf.sentence_ms(list(library.generated(1000))) for shelf in shelves.values()))
    row("Making the search index, s", *indexing)
    print_costs(list(shelves.values()))


def million(bench: Bench) -> None:
    """10,000 prompts against 1,000,000, with no searches"""
    shelves = {f"{count:,}": bench.shelf(library.generated(count)) for count in (10_000, 1_000_000)}
    wanted = (ONE, "One prompt, of all", LIST, UNCACHED, "A deep page, uncached")
    paths = {name: shelf.paths() for name, shelf in shelves.items()}
    compare({name: bench.measures([shelf], {read: paths[name][read] for read in wanted}) for name, shelf in shelves.items()})
    heading("Prompts", *shelves)
    print_costs(list(shelves.values()))


def print_costs(shelves: list[Shelf]) -> None:
    row("Memory, MB", *(shelf.memory_mb() for shelf in shelves))
    row("Memory without mapped files, MB", *(shelf.memory_mb("Pss_Anon") for shelf in shelves))
    row("Start, s", *(shelf.start_seconds for shelf in shelves))
    row("Import, s", *(sum(part.seconds for part in shelf.imports) for shelf in shelves))
    row("Import, SQLite's longest lock, s", *(max(part.locked_seconds for part in shelf.imports) for shelf in shelves))
    row("Import, peak MB", *(max(part.peak_mb for part in shelf.imports) for shelf in shelves))


def soak(bench: Bench) -> None:
    """memory over ten minutes"""
    shelf = bench.shelf(bench.prompts)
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
        row(minute, drive([shelf], mixed, 60).rate, shelf.memory_mb())


def relevance(bench: Bench) -> None:
    """how well search finds"""
    shelf = bench.shelf(bench.prompts, with_starter=True)
    searches = [*searching.labelled(), *searching.slips([title for title, _ in bench.prompts])]
    heading("Kind", "Searches", "`q`, first", "`q`, first five", "`search`, first five")
    for kind, group in itertools.groupby(searches, lambda search: search.kind):
        places = [(searching.place(shelf, "q", search), searching.place(shelf, "search", search)) for search in group]
        outcomes = [(ranked == 1, bool(ranked), bool(released)) for ranked, released in places]
        row(kind, len(places), *(sum(column) / len(places) for column in zip(*outcomes)))


def costs(bench: Bench) -> None:
    """the memory and time of the costliest requests and files, which must stay within the aim"""

    def new_shelf() -> Shelf:
        shelf = bench.shelf([])
        shelf.call("/api/prompts/admin/prompt-collections", {"title": "All"})
        return shelf

    cost_run.run(new_shelf, bench.only)


def pull(bench: Bench) -> None:
    """`shelf pull` beside rulesync: 250 rules for two editors, and nothing to do"""
    pulling.run(bench.shelf([]), bench.new_folder(), bench.prompts)


def faults(bench: Bench) -> None:
    """200 kills of nodes and of PostgreSQL under writes, which must lose nothing"""
    fault_run.run(*bench.cluster(), times=200)


RUNS = {run.__name__: run for run in (peers, alone, postgres, saving, scale, postgres_scale, million, soak, relevance, costs, pull, faults)}
