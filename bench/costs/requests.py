"""Requests that cost far more than their length."""

import json
import time
from functools import partial

from harness import Server
from shelf import EMAIL, Shelf

from .client import LANGFUSE, MIB, PROMPTS, at_once, form, get, including, mcp, post, publish, uploading, words
from .measuring import CROWD_MB, Attempt, Cases

CASES = Cases()
case = CASES.add


def dotted_toml(size: int) -> str:
    return "".join(f"k{n:05}{'.a' * 69}=1\n" for n in range(size // 147))


def manifests(shelf: Shelf, name: str, content: str, count: int = 1) -> Attempt:
    return post(shelf, "/api/rules/suggest", {"manifests": [{"name": name, "content": content}] * count}, headers={})


def large_manifests(shelf: Shelf, requests: int) -> list[Attempt]:
    return [manifests(shelf, "requirements.txt", "".join(f"package{n}\n" for n in range(70_000)), 7)] * requests


@case("A visitor's `Cargo.toml` of 1 MiB, with keys dotted 70 deep", MIB, "^413 .*limit")
def _(shelf: Shelf, size: int) -> Attempt:
    return manifests(shelf, "Cargo.toml", dotted_toml(size))


@case("The same, just within the limit", 105_000)
def _(shelf: Shelf, size: int) -> Attempt:
    return manifests(shelf, "Cargo.toml", dotted_toml(size))


@case("Thirty requests at once, each with 7 MiB of manifests", 30, r"× 200, \d+ × 503$", most_mb=CROWD_MB)
def _(shelf: Shelf, size: int) -> Attempt:
    return at_once(large_manifests(shelf, size))


@case("Accepting a suggestion meanwhile", 30, r"× 200, 1 × accepted", most_mb=CROWD_MB)
def _(shelf: Shelf, size: int) -> Attempt:
    publish(shelf, "rules", "One\n\nTwo\n\nThree")
    suggestion = shelf.call("/api/suggestions", {"prompt_id": "rules", "base_version": 1, "markdown_body": "1\n\nTwo\n\nThree"})["data"]
    shelf.call(f"{PROMPTS}/rules", {"markdown_body_en": "One\n\nTwo\n\n3"}, "PUT")

    def accept() -> str:
        time.sleep(0.2)
        return str(shelf.call(f"/api/prompts/admin/suggestions/{suggestion['id']}/accept", {"publish": True})["data"]["status"])

    others = at_once(large_manifests(shelf, size))
    return at_once([lambda: "200" if "× 200" in others() else "none", accept])


def table(cells: int) -> str:
    side = round(cells**0.5)
    return "a|" * side + "\n" + "-|" * side + "\n" + "b\n" * side


@case("The preview of a 700 by 700 table", 700 * 700)
def _(shelf: Shelf, size: int) -> Attempt:
    return form(shelf, "/fn/library/preview", {"source": table(size)})


@case("Thirty of them as a chat's messages", 30)
def _(shelf: Shelf, size: int) -> Attempt:
    return form(shelf, "/fn/library/preview", {"source": f"user:\n{table(700 * 700)}\n" * size, "syntax[is_chat]": "true"})


@case("The page for 4 MiB of `w`, made by includes", MIB)
def _(shelf: Shelf, size: int) -> Attempt:
    publish(shelf, "part", "w" * size)
    publish(shelf, "whole", including(["part"] * 4))
    return get(shelf, "/prompts?prompt=whole")


def nested_arrays(size: int) -> str:
    return "[" + ",".join(["[" * 50 + "]" * 50] * (size // 101)) + "]"


@case("8 MB of nested arrays as a value, over MCP", 8_000_000, "^413 .*limit")
def _(shelf: Shelf, size: int) -> Attempt:
    publish(shelf, "greet", "Hello {{name}}")
    return mcp(shelf, "tools/call", f'{{"name":"get_prompt","arguments":{{"name":"greet","arguments":{{"name":{nested_arrays(size)}}}}}}}')


def render_arrays(shelf: Shelf, size: int) -> Attempt:
    publish(shelf, "greet", "Hello {{name}}")
    return post(shelf, "/api/prompts/greet/render", f'{{"variables":{{"name":{nested_arrays(size)}}}}}')


case("The same to `render`", 8_000_000, "^413 .*limit")(render_arrays)
case("The same to `render`, just within the limit", 400_000)(render_arrays)


@case("A short prompt with 30 parts, each with 1 MiB of Polish", 30)
def _(shelf: Shelf, size: int) -> Attempt:
    for n in range(size):
        publish(shelf, f"part{n}", "Short", title_pl="Część", markdown_body_pl=words(MIB))
    publish(shelf, "whole", including(f"part{n}" for n in range(size)))
    return get(shelf, "/api/prompts/whole")


@case("A Langfuse list of 30 prompts, each with a `config` of 256 KiB", 30)
def _(shelf: Shelf, size: int) -> Attempt:
    for n in range(size):
        shelf.call(LANGFUSE, {"name": f"p{n}", "prompt": "Hello", "labels": ["production"], "config": {"a": [[0]] * 65_000}})
    return get(shelf, LANGFUSE)


@case("The JSON export of 200 versions of 1 MiB", 200)
def _(shelf: Shelf, size: int) -> Attempt:
    publish(shelf, "long", "First")
    text = words(MIB - 8)
    for n in range(size):
        shelf.call(f"{PROMPTS}/long", {"markdown_body_en": f"{n} {text}"}, "PUT")
    return get(shelf, "/prompts/admin/export?format=json")


@case("A Langfuse create with 100,000 labels", 100_000, "^400 .*100 labels")
def _(shelf: Shelf, size: int) -> Attempt:
    return post(shelf, LANGFUSE, {"name": "p", "prompt": "Hello", "labels": [f"l{n}" for n in range(size)]})


@case("The first search of 60 organizations at once", 60, "^60 × found$", most_mb=CROWD_MB)
def _(shelf: Shelf, size: int) -> Attempt:
    shelf.stop()
    (shelf.folder / "some.csv").write_text("title,prompt\n" + "".join(f'P{n},"{words(2000)}"\n' for n in range(200)))
    for n in range(size):
        shelf.run("org", "add", f"org{n}")
        shelf.run("member", "add", f"org{n}", EMAIL, "--role", "admin")
        shelf.run("import", "some.csv", "--org", f"org{n}", "--publish")
    visitor = Server(shelf.folder, shelf.port, {"Cookie": shelf.headers["Cookie"]})

    def search(org: str) -> str:
        return "found" if visitor.call(f"/api/prompts?org={org}&q=w000001&fields=summary")["data"] else "nothing"

    return at_once(partial(search, f"org{n}") for n in range(size))


@case("30,000 variables with settings, through includes", 100)
def _(shelf: Shelf, size: int) -> Attempt:
    for n in range(size):
        names = [f"v{n}x{m}" for m in range(300)]
        publish(shelf, f"part{n}", " ".join(f"{{{{{name}}}}}" for name in names), variables=[{"name": name, "default": "d"} for name in names])
    publish(shelf, "middle", including(f"part{n}" for n in range(size)))
    publish(shelf, "whole", including(["middle"]))
    return get(shelf, "/api/prompts/whole")


def longest_prompt(shelf: Shelf, size: int) -> None:
    publish(shelf, "part", "{{a}} " + words(size - 16), title_pl="Część", markdown_body_pl=words(size - 8, "p"))
    publish(shelf, "whole", including(["part"] * 16), title_pl="Całość", markdown_body_pl=including(["part"] * 16))


def on_longest_prompt(name: str, path: str) -> None:
    @case(name, MIB)
    def _(shelf: Shelf, size: int) -> Attempt:
        longest_prompt(shelf, size)
        return get(shelf, path)


on_longest_prompt("Fetching a prompt that includes make 16 MiB long in both languages", "/api/prompts/whole")
on_longest_prompt("The page of that prompt", "/prompts?prompt=whole")
on_longest_prompt("The editor of that prompt", "/prompts/admin?edit=whole")
on_longest_prompt("A list with that prompt", "/api/prompts")
on_longest_prompt("The first search that finds that prompt", "/api/prompts?q=w000001&fields=summary")


@case("Ten renderings of that prompt at once", 10, "^10 × 200$", most_mb=CROWD_MB)
def _(shelf: Shelf, size: int) -> Attempt:
    longest_prompt(shelf, MIB)
    return at_once([post(shelf, "/api/prompts/whole/render", {})] * size)


@case("150 renderings at once of a prompt of 2 MiB", 150, "^150 × 200$", most_mb=CROWD_MB)
def _(shelf: Shelf, size: int) -> Attempt:
    publish(shelf, "part", words(MIB))
    publish(shelf, "whole", including(["part"] * 2))
    return at_once([post(shelf, "/api/prompts/whole/render", {})] * size)


@case("The prompt of 16 MiB over MCP", MIB)
def _(shelf: Shelf, size: int) -> Attempt:
    longest_prompt(shelf, size)
    return mcp(shelf, "prompts/get", json.dumps({"name": "whole", "arguments": {"a": "b"}}))


@case("Comparing two unrelated versions of 1 MiB", MIB)
def _(shelf: Shelf, size: int) -> Attempt:
    publish(shelf, "long", words(size, "a"))
    shelf.call(f"{PROMPTS}/long", {"markdown_body_en": words(size, "b")}, "PUT")
    return get(shelf, "/prompts/admin/history?of=long")


@case("Thirty saves of 1 MiB at once", 30, "^30 × 201$")
def _(shelf: Shelf, size: int) -> Attempt:
    return at_once(post(shelf, PROMPTS, {"title": f"P{n}", "markdown_body": words(MIB), "collection_id": "all"}) for n in range(size))


@case("A form of 15 MiB that is refused and shown again", 15 * MIB, "^4")
def _(shelf: Shelf, size: int) -> Attempt:
    return form(shelf, "/prompts/admin?new=prompt", {"_endpoint": "/fn/admin/editor/save", "form[markdown_body_en]": "w" * size})


def in_many_collections(name: str, path: str) -> None:
    @case(name, 6_000)
    def _(shelf: Shelf, size: int) -> Attempt:
        uploading(shelf, "a.csv", "title,prompt,collection\n" + "".join(f"P{n},Text {n},C{n}\n" for n in range(size)))()
        return get(shelf, path)


in_many_collections("The library's page with 6,000 collections", "/prompts")
in_many_collections("The admins' page of those collections", "/prompts/admin/collections")


@case("A pushed rule of 1 MiB, with every word changed", MIB)
def _(shelf: Shelf, size: int) -> Attempt:
    size -= 100  # With the line above it, the edit must still fit in a body.
    publish(shelf, "long", words(size), kind="rule")
    prompt = shelf.call("/api/prompts/long")["data"]["id"]
    texts = {"pulled_text": f"Above.\n{words(size)}", "text": f"Above.\n{words(size, 'v')}"}
    return post(shelf, "/api/suggestions/push", {"prompt_id": prompt, "editor": "claude", "path": ".claude/rules/long.md", **texts})


@case("A repository's report of 10,000 items", 10_000, "^204")
def _(shelf: Shelf, size: int) -> Attempt:
    items = [{"id": f"00000000-0000-7000-8000-{n:012}", "version": 1} for n in range(size)]
    return post(shelf, "/api/repositories/report", {"name": "shop", "branch": "main", "items": items})
