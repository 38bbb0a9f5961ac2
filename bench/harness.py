"""Starting servers, and driving them with wrk."""

import json
import os
import re
import signal
import socket
import subprocess
import time
import urllib.request
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

CONNECTIONS = 16
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
# Walks a list of paths, so that no server is asked one thing over and over unless the list says so.
WALK = """
local requests, at = {}, 0
init = function(args) for path in io.lines(args[1]) do requests[#requests + 1] = wrk.format(nil, path) end end
request = function() at = at % #requests + 1; return requests[at] end
"""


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

    def open(self, path: str, body: Any = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        headers = self.headers | {"Content-Type": "application/json"}
        request = urllib.request.Request(f"http://127.0.0.1:{self.port}{path}", data, headers)
        return DIRECT.open(request, timeout=120)

    def call(self, path: str, body: Any = None) -> Any:
        with self.open(path, body) as answer:
            return json.load(answer)

    def own_memory_mb(self) -> float:
        """Without mapped files, such as the binary."""
        assert self.process
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("RssAnon:")[1].split()[0]) / 1024

    def memory_mb(self) -> float:
        """The resident memory of all its processes."""
        assert self.process
        sizes = subprocess.check_output(["ps", "-o", "rss=", "-s", str(self.process.pid)], text=True)
        return sum(map(int, sizes.split())) / 1024

    def rate(self, paths: list[str], seconds: int) -> float:
        """Requests a second. An answer that is not a success spoils the run."""
        (self.folder / "walk.lua").write_text(WALK)
        (self.folder / "paths").write_text("\n".join(paths))
        headers = [part for name, value in self.headers.items() for part in ("-H", f"{name}: {value}")]
        command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--timeout", "30s", *headers]
        command += ["-s", "walk.lua", f"http://127.0.0.1:{self.port}", "--", "paths"]
        report = subprocess.check_output(command, cwd=self.folder, text=True)
        found = re.search(r"Requests/sec:\s+([\d.]+)", report)
        if not found or "Non-2xx" in report:
            raise RuntimeError(f"{paths[0]}\n{report}")
        return float(found[1])
