"""`shelf pull` beside `rulesync generate`, each writing the same rules for Claude Code and Cursor."""

import json
import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from library import Prompt
from peers import rulesync
from shelf import BINARY, ORG, Shelf
from tables import heading, row

RULES = 250
ROUNDS = 11
AIM = 20
CLIENT = Path(BINARY).with_name("shelf")
WRITTEN = [".claude", ".cursor", "promptshelf.lock"]


def write_rules(folder: Path, ending: str, front: str, prompts: list[Prompt]) -> None:
    folder.mkdir(parents=True)
    for number, (title, body) in enumerate(prompts[:RULES]):
        (folder / f"rule-{number}{ending}").write_text(f"---\ndescription: {json.dumps(title)}\n{front}\n---\n{body}\n")


def checkout(folder: Path) -> Path:
    """On its default branch, so that a pull reports too."""
    subprocess.run(["git", "init", "--quiet", "--initial-branch", "main", folder], check=True)
    return folder


def timed(command: list[str], folder: Path, variables: dict[str, str], from_nothing: bool) -> Callable[[], float]:
    def milliseconds() -> float:
        for name in WRITTEN if from_nothing else []:
            shutil.rmtree(folder / name) if (folder / name).is_dir() else (folder / name).unlink(missing_ok=True)
        began = time.perf_counter()
        subprocess.run(command, cwd=folder, env=os.environ | variables, check=True, stdout=subprocess.DEVNULL)
        taken = (time.perf_counter() - began) * 1000
        counts = [len(list((folder / editor / "rules").iterdir())) for editor in (".claude", ".cursor")]
        if counts != [RULES, RULES]:
            raise RuntimeError(f"{command[0]} left {counts} rules")
        return taken

    return milliseconds


def run(shelf: Shelf, folder: Path, prompts: list[Prompt]) -> None:
    # In no editor's folder, so that both programs convert each rule for both editors.
    write_rules(folder / "source" / "rules", ".md", 'globs: ["src/**"]', prompts)
    shelf.run("import", str(folder / "source"), "--org", ORG, "--collection", "rules", "--publish")
    ours, theirs = checkout(folder / "ours"), checkout(folder / "theirs")
    write_rules(theirs / ".rulesync" / "rules", ".md", 'targets: ["*"]\nglobs: ["src/**"]', prompts)
    signed_in = {"PROMPTSHELF_URL": f"http://127.0.0.1:{shelf.port}", "PROMPTSHELF_TOKEN": shelf.headers["Authorization"].split()[1]}
    init = [str(CLIENT), "init", "--editor", "claude,cursor", "--collection", "rules"]
    subprocess.run(init, cwd=ours, env=os.environ | signed_in, check=True, stdout=subprocess.DEVNULL)
    generate = [rulesync(), "generate", "--targets", "claudecode,cursor", "--features", "rules", "--silent"]

    heading("Milliseconds", "`shelf pull`", "`rulesync generate`", "Times as fast")
    for name, from_nothing in ((f"Writing {RULES} rules for two editors", True), ("Nothing to do", False)):
        measures = [timed([str(CLIENT), "pull"], ours, signed_in, from_nothing), timed(generate, theirs, {}, from_nothing)]
        times = list(zip(*([measure() for measure in measures] for _ in range(ROUNDS))))
        medians = [statistics.median(column) for column in times]
        cells = [f"{median:,.0f} ({min(column):,.0f} to {max(column):,.0f})" for median, column in zip(medians, times)]
        row(name, *cells, f"{medians[1] / medians[0]:.1f}")
    print(f"\nThe aim is {AIM} times. The client is {CLIENT.stat().st_size / 1e6:.1f} MB.")
