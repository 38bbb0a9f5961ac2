"""Promptshelf under test. Every request carries a sign-in."""

import contextlib
import itertools
import os
import random
import re
import sqlite3
import statistics
import subprocess
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from harness import Server
from library import COMMON_WORD, Prompt, write_csv

BINARY = os.environ["PROMPTSHELF_BIN"]
LIST = "/api/prompts?fields=summary&limit=24"
# The one that `demo` makes.
ORG = "10xdevs"
EMAIL = "bench@example.com"
# The most that one import takes is 200,000.
IMPORT_PROMPTS = 100_000


class Import(NamedTuple):
    seconds: float
    peak_mb: float
    # On SQLite, for how long nobody else could write.
    locked_seconds: float


class Shelf(Server):
    def __init__(self, folder: Path, database_url: str = "sqlite://bench.db") -> None:
        super().__init__(folder)
        folder.mkdir()
        self.variables = {"DATABASE_URL": database_url, "PROMPTSHELF_CACHE_DIR": "cache"}
        self.command: subprocess.Popen[str] | None = None

    def fill(self, prompts: Iterable[Prompt], with_starter: bool = False) -> None:
        self.password = self.run("user", "add", EMAIL, "--owner")
        self.run(*(["demo"] if with_starter else ["org", "add", ORG]))
        self.run("member", "add", ORG, EMAIL, "--role", "admin")
        rest = iter(prompts)
        self.imports = [self.load(part) for part in iter(lambda: list(itertools.islice(rest, IMPORT_PROMPTS)), [])]
        self.start_seconds = self.serve()
        with self.open("/api/auth/login", {"email": EMAIL, "password": self.password}) as answer:
            self.headers["Cookie"] = answer.headers["Set-Cookie"].split(";")[0]
        self.headers["Authorization"] = f"Bearer {self.run('token', 'add', EMAIL, '--org', ORG, '--write')}"

    def serve(self) -> float:
        return self.start([BINARY, "serve", "--addr", f"127.0.0.1:{self.port}"], self.variables, "/readyz")

    def make_index(self) -> float:
        """Gives its seconds."""
        began = time.monotonic()
        self.call(f"{LIST}&q={COMMON_WORD}")
        return time.monotonic() - began

    def every(self, path: str) -> Iterator[Any]:
        cursor = ""
        while cursor is not None:
            page = self.call(f"{path}&limit=1000{cursor and f'&cursor={cursor}'}")
            yield from page["data"]
            cursor = page["page"]["next_cursor"]

    def run(self, *arguments: str) -> str:
        environment = os.environ | self.variables
        done = subprocess.run([BINARY, *arguments], cwd=self.folder, env=environment, capture_output=True, text=True, check=True)
        return done.stdout.strip()

    def failure_of(self, *arguments: str, database_url: str) -> str:
        """What a command says as it fails. While it runs it is `command`, which `stop` also ends."""
        environment = os.environ | self.variables | {"DATABASE_URL": database_url}
        self.command = subprocess.Popen([BINARY, *arguments], cwd=self.folder, env=environment, stderr=subprocess.PIPE, text=True)
        return self.command.communicate()[1].strip()

    def stop(self) -> None:
        super().stop()
        if self.command:
            self.command.kill()

    def load(self, prompts: Iterable[Prompt]) -> Import:
        write_csv(prompts, self.folder / "all.csv")
        began, peak = time.monotonic(), 0.0
        locked_at: list[float] = []
        command = [BINARY, "import", "all.csv", "--org", ORG, "--publish"]
        log = self.folder / "import.log"
        with log.open("wb") as told, subprocess.Popen(command, cwd=self.folder, env=os.environ | self.variables, stdout=told, stderr=told) as process:
            while process.poll() is None:
                found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())
                peak = max(peak, int(found[1]) / 1024 if found else 0)
                if self.is_locked():
                    locked_at.append(time.monotonic())
                time.sleep(0.05)
        if process.returncode:
            raise RuntimeError(log.read_text()[-2000:])
        return Import(time.monotonic() - began, peak, locked_at[-1] - locked_at[0] if locked_at else 0.0)

    def is_locked(self) -> bool:
        file = self.folder / "bench.db"
        if not file.exists():
            return False
        with contextlib.closing(sqlite3.connect(file, timeout=0)) as other:
            try:
                other.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError:
                return True
        return False

    def sentence_ms(self, prompts: list[Prompt]) -> float:
        """The 99th percentile for one client, over 1,000 searches that are each eight words in a row from some prompt."""
        chance = random.Random(1)
        times: list[float] = []
        for _, body in chance.choices(prompts, k=1000):
            words = body.split()
            start = chance.randrange(max(1, len(words) - 8))
            began = time.perf_counter()
            self.call(f"{LIST}&{urlencode({'q': ' '.join(words[start : start + 8])})}")
            times.append((time.perf_counter() - began) * 1000)
        return statistics.quantiles(times, n=100)[-1]

    def paths(self) -> dict[str, list[str]]:
        """What to ask for. The runs marked uncached never repeat a question while its answer could be remembered."""
        slugs = [prompt["slug"] for prompt in self.every("/api/prompts?fields=summary")]
        deep = self.call(f"{LIST}&offset={len(slugs) * 9 // 10}")["page"]["next_cursor"]

        words = sorted({word for slug in slugs[:3600] for word in slug.split("-") if word.isalpha() and len(word) > 3})

        def uncached(path: str, *searches: str, parameter: str = "q") -> list[str]:
            # Spaces around a search, and a blank tag, change the question but not the answer.
            asked = zip(range(3600), itertools.cycle(searches or [""]))
            return [f"{path}&{parameter}={search}{'+' * (n % 60)}&tag={'+' * (n // 60)}" for n, search in asked]

        return {
            "/healthz": ["/healthz"],
            "One prompt, of 1,000": [f"/api/prompts/{slug}" for slug in slugs[:: max(1, len(slugs) // 1000)]],
            "One prompt, of all": [f"/api/prompts/{slug}" for slug in random.Random(1).sample(slugs, min(len(slugs), 100_000))],
            "24 summaries": [LIST],
            "24 summaries, uncached": uncached(LIST),
            "A deep page, uncached": uncached(f"{LIST}&cursor={deep}"),
            "A common word": [f"{LIST}&q={COMMON_WORD}"],
            "A common word, uncached": uncached(LIST, COMMON_WORD),
            "A common word by `search`, uncached": uncached(LIST, COMMON_WORD, parameter="search"),
            "Words from titles, uncached": uncached(LIST, *words),
            "The rendered page": ["/prompts"],
        }
