"""Langfuse's own Python package, writing and reading. It prints what it got as JSON."""

import json
import sys

from langfuse import Langfuse

client = Langfuse(base_url=sys.argv[1], public_key="any", secret_key=sys.argv[2], tracing_enabled=False)
NAME = "support/Sort tickets"
TAG = "@@@langfusePrompt:name=house/voice|label=production@@@"

client.create_prompt(name="house/voice", prompt="Be {{mood}}.", labels=["production"])
created = client.create_prompt(
    name=NAME,
    type="chat",
    prompt=[{"role": "system", "content": TAG}, {"type": "placeholder", "name": "history"}],
    config={"temperature": 0.1},
    tags=["desk"],
    commit_message="First",
)
updated = client.update_prompt(name=NAME, version=1, new_labels=["production", "staging"])
fetched = client.get_prompt(NAME, type="chat", cache_ttl_seconds=0)
print(
    json.dumps(
        {
            "created": [created.version, created.labels, created.tags, created.config, created.commit_message],
            "labels": updated.labels,
            "compiled": fetched.compile(mood="kind", history=[{"role": "user", "content": "Hi"}]),
            "unresolved": client.api.prompts.get("support%2FSort%20tickets", resolve=False).prompt[0].content,
        }
    )
)
