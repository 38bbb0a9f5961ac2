"""The prompts to load: a given CSV's, or generated ones."""

import csv
import itertools
import random
import string
from collections.abc import Iterable, Iterator
from pathlib import Path

Prompt = tuple[str, str]

COMMON_WORD = "the"


def from_csv(path: Path) -> list[Prompt]:
    """Its first two columns are the title and the text. Exact repeats are dropped, as an import drops them."""
    csv.field_size_limit(1 << 24)
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(dict.fromkeys((row[0], row[1]) for row in itertools.islice(csv.reader(file), 1, None)))


def generated(count: int) -> Iterator[Prompt]:
    """Seeded text of about 1 KB each, from 30,000 words whose frequencies follow Zipf's law."""
    chance = random.Random(1)
    words = [COMMON_WORD] + ["".join(chance.choices(string.ascii_lowercase, k=chance.randint(3, 9))) for _ in range(30_000)]
    weights = list(itertools.accumulate(1 / rank for rank in range(1, len(words) + 1)))
    for number in range(count):
        title, body = (" ".join(chance.choices(words, cum_weights=weights, k=length)) for length in (3, 150))
        yield f"{title} {number}", body


def write_csv(prompts: Iterable[Prompt], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = ((title, body, f"Collection {number % 12}") for number, (title, body) in enumerate(prompts))
        csv.writer(file).writerows(itertools.chain([("title", "prompt", "collection")], rows))
