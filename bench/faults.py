"""Two nodes on PostgreSQL take writes while they and the database are killed. Then everything acknowledged must be there."""

import http.client
import itertools
import random
import sys
import threading
import time
import urllib.error
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from postgres import Postgres
from shelf import Shelf

ADMIN = "/api/prompts/admin"
INVITES = 10
SEATS = 60
EDITED = 4


class Load:
    def __init__(self, nodes: list[Shelf]) -> None:
        self.nodes = nodes
        self.is_over = threading.Event()
        self.answers: Counter[str] = Counter()
        self.counting = threading.Lock()
        self.numbers = itertools.count()
        self.created: list[str] = []
        # The prompt, the version and its text.
        self.edits: list[tuple[str, int, str]] = []
        self.joined: list[tuple[str, str]] = []
        self.invites = [nodes[0].call(f"{ADMIN}/invites", {"maxUses": SEATS})["data"] for _ in range(INVITES)]
        self.open_invites = list(self.invites)
        self.edited = [publish(nodes[0], self.word()) for _ in range(EDITED)]

    def word(self) -> str:
        return f"w{next(self.numbers):07}x"

    def repeat(self, step: Callable[[Shelf], None], pause: float) -> None:
        while not self.is_over.wait(pause):
            try:
                step(random.choice(self.nodes))
                answer = "2xx"
            except urllib.error.HTTPError as refusal:
                answer = str(refusal.code)
            except (OSError, http.client.HTTPException):
                answer = "none"
            with self.counting:
                self.answers[answer] += 1

    def create(self, node: Shelf) -> None:
        self.created.append(publish(node, self.word()))

    def edit(self, node: Shelf) -> None:
        slug, text = random.choice(self.edited), self.word()
        saved = node.call(f"{ADMIN}/prompts/{slug}", {"markdown_body_en": text, "activate": True}, "PUT")["data"]
        self.edits.append((slug, saved["version"], text))

    def join(self, node: Shelf) -> None:
        invite, email = (self.open_invites or self.invites)[0], f"{self.word()}@example.com"
        try:
            node.call("/api/auth/signup", {"email": email, "password": "long enough", "inviteToken": invite["token"]})
        except urllib.error.HTTPError as refusal:
            if refusal.code < 500:
                self.open_invites = [other for other in self.open_invites if other is not invite]
            raise
        self.joined.append((invite["id"], email))

    def search(self, node: Shelf) -> None:
        """Keeps each index at work, so that kills fall into its writes too."""
        node.call("/api/prompts?q=loaded&fields=summary&limit=1")


def publish(node: Shelf, word: str) -> str:
    """Gives its slug, which is `word`."""
    node.call(f"{ADMIN}/prompts", {"title_en": word, "markdown_body_en": f"loaded {word}", "collection_id": "collection-0"})
    return str(node.call(f"{ADMIN}/prompts/{word}/publish", {"published": True}, "PATCH")["data"]["slug"])


def strike(kind: str, nodes: list[Shelf], database: Postgres, chance: random.Random) -> None:
    killed = {"one node": [chance.choice(nodes)], "the database": []}.get(kind, nodes)
    for node in killed:
        node.stop()
    if kind in ("the database", "everything"):
        database.shell("crash_postgres; resume_postgres")
    for node in killed:
        node.serve()


def losses(load: Load) -> list[str]:
    lost: list[str] = []
    first = load.nodes[0]
    stored = {item["slug"] for item in first.every("/api/prompts?fields=summary")}
    lost += [f"the prompt {slug}" for slug in load.created if slug not in stored]
    history = {(slug, item["version"], item["markdown_body_en"]) for slug in load.edited for item in first.every(f"{ADMIN}/prompts/{slug}/versions?")}
    lost += [f"version {version} of {slug}" for slug, version, text in load.edits if (slug, version, text) not in history]
    for invite in first.every(f"{ADMIN}/invites?"):
        stats = first.call(f"{ADMIN}/invites/{invite['id']}/stats?limit=1000")["data"]
        came = {user["email"] for user in stats["users"]}
        if not invite["uses"] == stats["totalRedemptions"] == len(came) <= SEATS:
            lost.append(f"the count of an invite: {invite['uses']} uses, and {len(came)} people")
        lost += [f"the member {email}" for by, email in load.joined if by == invite["id"] and email not in came]
    # A write that was never acknowledged may be stored too, and then it must be found.
    written = {slug for slug in stored if slug.startswith("w") and slug[1:-1].isdigit()}
    texts = {slug: slug for slug in written} | {slug: first.call(f"/api/prompts/{slug}")["data"]["markdown_body_en"] for slug in load.edited}
    for node, (slug, text) in itertools.product(load.nodes, texts.items()):
        hits = node.call(f"/api/prompts?fields=summary&limit=1&q={text.split()[-1]}")["data"]
        if [hit["slug"] for hit in hits] != [slug]:
            lost.append(f"{slug} in the index of the node on port {node.port}")
    return lost


def run(nodes: list[Shelf], database: Postgres, times: int) -> None:
    load = Load(nodes)
    chance = random.Random(1)
    kinds = chance.choices(["one node", "both nodes", "the database", "everything"], [4, 1, 4, 1], k=times)
    steps = [(load.create, 0.03), (load.edit, 0.03), (load.join, 0.4)] * 2 + [(load.search, 0.03)]
    with ThreadPoolExecutor(len(steps)) as threads:
        working = [threads.submit(load.repeat, *step) for step in steps]
        try:
            for kind in kinds:
                time.sleep(chance.uniform(0.3, 1))
                strike(kind, nodes, database, chance)
            time.sleep(1)
        finally:
            load.is_over.set()
    for work in working:
        work.result()
    lost = losses(load)
    print(f"Killed: {dict(Counter(kinds))}\nAnswers: {dict(load.answers)}")
    print(f"Acknowledged: {len(load.created):,} prompts, {len(load.edits):,} versions, {len(load.joined):,} members")
    print(f"Lost or wrong: {len(lost)}", *lost[:20], sep="\n")
    if lost or load.answers["500"] or not (load.created and load.edits and load.joined):
        sys.exit("The run failed." + "".join(f"\n{line}" for node in nodes for line in node.errors()[:10]))
