"""How often a search has the right prompt among its first hits."""

import csv
import random
import string
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from shelf import Shelf

STARTER_SEARCHES = Path(__file__).with_name("searches.tsv")
SLIPS = 200


class Search(NamedTuple):
    kind: str
    typed: str
    right: str
    """A slug or a title."""


def labelled(path: Path = STARTER_SEARCHES) -> list[Search]:
    with path.open(encoding="utf-8") as file:
        rows = csv.reader((line for line in file if not line.startswith("#")), delimiter="\t", quoting=csv.QUOTE_NONE)
        return [Search(*row) for row in rows]


def slips(titles: list[str]) -> Iterator[Search]:
    """Short titles, with one seeded slip in each long word."""
    chance = random.Random(1)

    def slip(word: str) -> str:
        at, letter = chance.randrange(len(word) - 1), chance.choice(string.ascii_lowercase)
        middle = chance.choice([word[at + 1] + word[at], word[at + 1], letter + word[at + 1], letter + word[at : at + 2]])
        return word[:at] + middle + word[at + 2 :]

    short = [title for title in titles if title.isascii() and title.replace(" ", "").isalpha() and len(title.split()) <= 3]
    for title in chance.sample(short, min(SLIPS, len(short))):
        yield Search("generated typo", " ".join(slip(word) if len(word) > 4 else word for word in title.lower().split()), title)


def place(shelf: Shelf, parameter: str, search: Search) -> int | None:
    """Of the right prompt among the first five, from 1."""
    hits = shelf.call(f"/api/prompts?{urlencode({parameter: search.typed, 'fields': 'summary', 'limit': 5})}")["data"]
    return next((number for number, hit in enumerate(hits, 1) if search.right.strip() in (hit["slug"], hit["title_en"])), None)
