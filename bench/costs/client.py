"""What the cases send, and how an answer is told in a few words."""

import collections
import json
import re
import urllib.error
import urllib.request
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import urlencode

from harness import DIRECT
from shelf import ORG, Shelf

from .measuring import Attempt

MIB = 1 << 20
PROMPTS = "/api/prompts/admin/prompts"
LANGFUSE = "/api/public/v2/prompts"
JSON = "application/json"


def request(shelf: Shelf, path: str, body: bytes | None = None, kind: str = JSON, headers: dict[str, str] | None = None) -> urllib.request.Request:
    if headers is None:
        headers = shelf.headers if path.startswith(("/api", "/mcp")) else {"Cookie": shelf.headers["Cookie"]}
    return urllib.request.Request(f"http://127.0.0.1:{shelf.port}{path}", body, headers | {"Content-Type": kind, "Accept": f"{JSON}, text/event-stream"})


def sending(asked: urllib.request.Request) -> Attempt:
    """Its answer is the status, and for a refusal the message."""

    def send() -> str:
        try:
            with DIRECT.open(asked) as answer:
                start = answer.read(MIB)
                while answer.read(MIB):
                    pass
                is_mcp_error = asked.selector == "/mcp" and re.search(rb'"error":\{|"isError":true', start)
                return f"MCP error: {message(start)}" if is_mcp_error else str(answer.status)
        except urllib.error.HTTPError as refusal:
            return f"{refusal.status} {message(refusal.read())}".strip()

    return send


def message(answer: bytes) -> str:
    found = re.search(rb'"(?:message|text)":"((?:[^"\\]|\\.){1,200})', answer)
    return found[1].decode(errors="replace") if found else ""


def get(shelf: Shelf, path: str) -> Attempt:
    return sending(request(shelf, path))


def post(shelf: Shelf, path: str, body: Any, headers: dict[str, str] | None = None) -> Attempt:
    """A `body` that is a string is sent as it is."""
    return sending(request(shelf, path, (body if isinstance(body, str) else json.dumps(body)).encode(), headers=headers))


def form(shelf: Shelf, path: str, fields: dict[str, str]) -> Attempt:
    return sending(request(shelf, path, urlencode(fields | {"org": ORG}).encode(), "application/x-www-form-urlencoded"))


def mcp(shelf: Shelf, method: str, params: str) -> Attempt:
    return post(shelf, "/mcp", f'{{"jsonrpc":"2.0","id":1,"method":"{method}","params":{params}}}')


def at_once(attempts: Iterable[Attempt]) -> Attempt:
    waiting = list(attempts)

    def send_all() -> str:
        with ThreadPoolExecutor(len(waiting)) as threads:
            statuses = collections.Counter(threads.map(lambda attempt: attempt().split()[0], waiting))
        return ", ".join(f"{count} × {status}" for status, count in sorted(statuses.items()))

    return send_all


def uploading(shelf: Shelf, name: str, content: bytes | str) -> Attempt:
    """An import from the Import page. Its answer is the counts, or the first reason for a refusal."""
    file = content.encode() if isinstance(content, str) else content
    first_line = json.dumps({"files": [[name, len(file)]], "publish": True}).encode()
    asked = request(shelf, f"/fn/admin/import/run?org={ORG}", first_line + b"\n" + file)

    def upload() -> str:
        with DIRECT.open(asked) as answer:
            last = json.loads([line for line in answer if line.startswith(b"data:")][-1][5:])
        if "Failed" in last:
            return str(last["Failed"])
        refusals = (line["reason"] for line in last["Finished"][0]["lines"] if line["outcome"] == "refused")
        return str(next(refusals, last["Finished"][0]["counts"].split(",")[0]))

    return upload


def publish(shelf: Shelf, slug: str, body: str, **fields: Any) -> None:
    shelf.call(PROMPTS, {"title_en": slug, "markdown_body_en": body, "collection_id": "all", **fields})
    shelf.call(f"{PROMPTS}/{slug}/publish", {"published": True}, "PATCH")


def including(slugs: Iterable[str]) -> str:
    return "\n".join(f"{{{{> {slug}}}}}" for slug in slugs)


def words(size: int, letter: str = "w") -> str:
    """Lines of words, which are all different."""
    return "".join(f"{letter}{n:06} " if n % 8 else f"{letter}{n:06}\n" for n in range(1, size // 8 + 1))
