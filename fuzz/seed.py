"""seed.py TARGET FOLDER fills FOLDER/seeds from our tests and rules, and FOLDER/words from the parser's own strings."""

import gzip
import re
import sys
from pathlib import Path

# For each target: the parser, and the files whose texts it starts from.
SOURCES = {
    "templates": (["crates/domain/src/template/*.rs", "crates/domain/src/chat.rs", "crates/domain/src/include.rs"], []),
    "front_matter": (["crates/service/src/front_matter/*.rs"], ["crates/service/tests/service/import_formats.rs", "rules/*/*.md"]),
    "manifests": (["crates/manifests/src/*.rs"], ["crates/manifests/tests/*.rs", "crates/*/Cargo.toml", "end2end/package.json"]),
    "search": (["crates/search/src/**/*.rs"], ["crates/search/tests/search/*.rs"]),
    "backup": (["crates/service/src/backup.rs"], ["crates/service/tests/fixtures/*.backup"]),
}
LITERAL = re.compile(r'''//[^\n]*|'\\?.'|\br(#*)"(.*?)"\1|"((?:\\.|[^"\\])*)"''', re.S)
ESCAPE = re.compile(r"\\(?:u\{(\w+)\}|\n\s*|(.))")
ESCAPED = {"n": "\n", "r": "\r", "t": "\t", "0": "\0", None: ""}


def unescaped(escape):
    return chr(int(escape[1], 16)) if escape[1] else ESCAPED.get(escape[2], escape[2])


def texts(patterns):
    for path in sorted(path for pattern in patterns for path in Path().glob(pattern)):
        if path.suffix == ".rs":
            for _, raw, plain in LITERAL.findall(path.read_text(encoding="utf-8")):
                yield (raw or ESCAPE.sub(unescaped, plain)).encode()
        else:
            yield gzip.decompress(path.read_bytes()) if path.suffix == ".backup" else path.read_bytes()


parser, samples = SOURCES[sys.argv[1]]
folder = Path(sys.argv[2])
(folder / "seeds").mkdir(parents=True, exist_ok=True)
for number, text in enumerate(texts(parser + samples)):
    (folder / "seeds" / str(number)).write_bytes(text)
words = sorted({text for text in texts(parser) if 0 < len(text) <= 32})
(folder / "words").write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in words))
