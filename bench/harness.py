"""Starting servers, and driving them with wrk."""

import json
import os
import re
import signal
import socket
import subprocess
import time
import urllib.request
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

CONNECTIONS = 16
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
# Walks a list of paths, so that no server is asked one thing over and over unless the list says so.
WALK = """
local requests, at = {}, 0
init = function(args) for path in io.lines(args[1]) do requests[#requests + 1] = wrk.format(nil, path) end end
request = function() at = at % #requests + 1; return requests[at] end
done = function(_, latency) print("p99: " .. latency:percentile(99)) end
"""


class Figure(NamedTuple):
    rate: float
    p99_ms: float | None = None


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@dataclass
class Server:
    folder: Path
    port: int = field(default_factory=free_port)
    headers: dict[str, str] = field(default_factory=dict)
    process: subprocess.Popen[bytes] | None = None

    def start(self, command: list[str], variables: dict[str, str], ready_path: str) -> float:
        """Gives the seconds until it answers."""
        began = time.monotonic()
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=os.environ | variables, stdout=log, stderr=log, start_new_session=True
            )
        while self.process.poll() is None and time.monotonic() - began < 180:
            try:
                self.open(ready_path).close()
                return time.monotonic() - began
            except OSError:
                time.sleep(0.005)
        raise RuntimeError((self.folder / "log").read_text()[-2000:])

    def stop(self) -> None:
        if self.process and self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def open(self, path: str, body: Any = None, method: str | None = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        headers = self.headers | {"Content-Type": "application/json"}
        request = urllib.request.Request(f"http://127.0.0.1:{self.port}{path}", data, headers, method=method)
        return DIRECT.open(request, timeout=1800)

    def call(self, path: str, body: Any = None, method: str | None = None) -> Any:
        with self.open(path, body, method) as answer:
            return json.load(answer)

    def errors(self) -> list[str]:
        return [line for line in (self.folder / "log").read_text().splitlines() if "ERROR" in line]

    def memory_mb(self, kind: str = "Pss") -> float:
        """Of all its processes, with each shared page divided among those that map it. `Pss_Anon` leaves out mapped files."""
        assert self.process
        processes = subprocess.check_output(["ps", "-o", "pid=", "-s", str(self.process.pid)], text=True).split()
        sums = (Path(f"/proc/{process}/smaps_rollup").read_text() for process in processes)
        return sum(int(text.split(f"\n{kind}:")[1].split()[0]) for text in sums) / 1024

    def wrk(self, paths: list[str], seconds: int, connections: int) -> subprocess.Popen[str]:
        (self.folder / "walk.lua").write_text(WALK)
        (self.folder / "paths").write_text("\n".join(paths))
        headers = [part for name, value in self.headers.items() for part in ("-H", f"{name}: {value}")]
        command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "30s", *headers]
        command += ["-s", "walk.lua", f"http://127.0.0.1:{self.port}", "--", "paths"]
        return subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True)


def drive(servers: Sequence[Server], paths: list[str], seconds: int) -> Figure:
    """They share the connections. Gives their rates' sum, and the worst latency. Any failure spoils the run."""
    running = [server.wrk(paths, seconds, CONNECTIONS // len(servers)) for server in servers]
    report = "".join(process.communicate()[0] for process in running)
    rates = re.findall(r"Requests/sec:\s+([\d.]+)", report)
    if len(rates) < len(servers) or "Non-2xx" in report or "Socket errors" in report:
        raise RuntimeError(f"{paths[0]}\n{report}")
    return Figure(sum(map(float, rates)), max(map(float, re.findall(r"p99: ([\d.]+)", report))) / 1000)
