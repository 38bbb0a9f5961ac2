"""Files that cost far more than their length, on the Import page and to `restore`."""

import gzip
import io
import json
import zipfile

from shelf import Shelf

from .client import LANGFUSE, MIB, uploading, words
from .measuring import Attempt, Cases
from .requests import dotted_toml, nested_arrays

CASES = Cases()
case = CASES.add
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(files: dict[str, str]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    return content.getvalue()


def workbook(shared: list[str], rows: list[list[int]]) -> bytes:
    """Each cell is the number of a shared text."""

    def relation(kind: str, target: str) -> str:
        return f'<Relationships><Relationship Id="r1" Type="{RELATIONS}/{kind}" Target="{target}"/></Relationships>'

    sheet = "".join("<row>" + "".join(f'<c t="s"><v>{cell}</v></c>' for cell in row) + "</row>" for row in rows)
    return zipped(
        {
            "_rels/.rels": relation("officeDocument", "xl/workbook.xml"),
            "xl/workbook.xml": f'<workbook xmlns:r="{RELATIONS}"><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>',
            "xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/sheet1.xml"),
            "xl/sharedStrings.xml": "<sst>" + "".join(f"<si><t>{text}</t></si>" for text in shared) + "</sst>",
            "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{sheet}</sheetData></worksheet>",
        }
    )


@case("A workbook whose 1,000 cells share a text of 1 MiB", 1_000, "Row 2 .*limit")
def _(shelf: Shelf, size: int) -> Attempt:
    return uploading(shelf, "a.xlsx", workbook(["title", "prompt", words(MIB)], [[0, 1], [2] * size]))


@case("A workbook with 999,000 shared texts", 999_000, "^1 created")
def _(shelf: Shelf, size: int) -> Attempt:
    return uploading(shelf, "a.xlsx", workbook(["title", "prompt", *["a"] * size], [[0, 1], [2, 2]]))


@case("A CSV header of a million commas", 1_000_000, "columns, which is the limit")
def _(shelf: Shelf, size: int) -> Attempt:
    return uploading(shelf, "a.csv", f"title,prompt{',' * size}notes\nGreet,Hello\n")


@case("JSON with an unknown key of 30 MiB", 30 * MIB, "^1 created")
def _(shelf: Shelf, size: int) -> Attempt:
    return uploading(shelf, "a.json", f'{{"other":{nested_arrays(size)},"prompts":[{{"title":"Greet","prompt":"Hello"}}]}}')


@case("A TOML file of 1 MiB, with keys dotted 70 deep", MIB, "limit for TOML")
def _(shelf: Shelf, size: int) -> Attempt:
    return uploading(shelf, "a.toml", 'prompt = "Hello"\n' + dotted_toml(size))


@case("A zip of 50,000 files that are no prompts", 50_000, "created")
def _(shelf: Shelf, size: int) -> Attempt:
    return uploading(shelf, "a.zip", zipped({"greet.md": "Hello", ".gitignore": words(size), **{f"src/{n % 100}/{n}.c": "" for n in range(size)}}))


@case("An import into 6,000 collections", 6_000, "^6,?000 created")
def _(shelf: Shelf, size: int) -> Attempt:
    return uploading(shelf, "a.csv", "title,prompt,collection\n" + "".join(f"P{n},Text {n},C{n}\n" for n in range(size)))


@case("Renumbering 2,500 of Langfuse's versions", 2_500, "^0 created")
def _(shelf: Shelf, size: int) -> Attempt:
    def export(text: str) -> str:
        return json.dumps([{"name": "p", "version": n, "prompt": f"{text} {n}", "labels": []} for n in range(1, size + 1)])

    uploading(shelf, "a.json", export("Ours"))()
    upload = uploading(shelf, "a.json", export("Theirs"))

    def renumber() -> str:
        told = upload()
        return told if shelf.call(f"{LANGFUSE}/p?label=latest")["version"] == 2 * size else f"not renumbered: {told}"

    return renumber


@case("Importing 200 versions of 1 MiB", 200, "^1 created", holds_writer=True)
def _(shelf: Shelf, size: int) -> Attempt:
    text = words(MIB - 8)
    return uploading(shelf, "a.json", json.dumps([{"name": "p", "version": n, "prompt": f"{n} {text}", "labels": []} for n in range(1, size + 1)]))


@case("Restoring a backup with a line of 1,000 MiB", 1_000, "40 MiB, which is the limit")
def _(shelf: Shelf, size: int) -> Attempt:
    with gzip.open(shelf.folder / "endless.backup", "wb", compresslevel=1) as backup:
        backup.writelines([b"w" * MIB] * size)
    return lambda: shelf.failure_of("restore", "endless.backup", database_url="sqlite://restored.db")
