"""The throwaway PostgreSQL of the tests. It does not sync, which spares the disk and loses nothing when only it is killed."""

import os
import re
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from harness import CONNECTIONS, Figure

LIBRARY = Path(__file__).parent.parent / "scripts" / "lib"


class Postgres:
    def __init__(self) -> None:
        self.folder = ""
        self.folder, self.url = self.shell('start_postgres; echo "$POSTGRES_DIR $POSTGRES_URL"').split()

    def shell(self, command: str) -> str:
        script = f'source "$0/common.sh"; source "$0/postgres.sh"; {command}'
        return subprocess.check_output(["bash", "-c", script, LIBRARY], env=os.environ | {"POSTGRES_DIR": self.folder}, text=True)

    def stop(self) -> None:
        self.shell("stop_postgres")

    def prepare_pgbench(self) -> None:
        self.pgbench("--initialize --quiet 2>/dev/null")

    def own_rate(self, seconds: int) -> Figure:
        """Single rows by their key, which is the least that a request can ask of it."""
        report = self.pgbench(f"--select-only --protocol prepared --client {CONNECTIONS} --time {seconds} --no-vacuum")
        return Figure(float(re.findall(r"tps = ([\d.]+)", report)[0]))

    def pgbench(self, arguments: str) -> str:
        # Its tables go into the cluster's own database, since Promptshelf refuses one that holds another program's.
        return self.shell(f'"$(postgres_bin)/pgbench" -h 127.0.0.1 -p {urlsplit(self.url).port} -U postgres {arguments} postgres')
