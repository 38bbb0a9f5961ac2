"""MLflow's prompt registry and Arize Phoenix, from PyPI, with their telemetry off and no sign-in. And rulesync, from npm."""

import os
import subprocess
import sys
import urllib.parse
from pathlib import Path

from harness import Server, free_port
from library import Prompt

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "promptshelf" / "peers"
PACKAGES = {"mlflow": ["mlflow==3.18.*"], "phoenix": ["arize-phoenix==20.26.*", "opentelemetry-sdk<1.45"]}
RULESYNC = "rulesync@17.0.0"


def installed(program: str) -> str:
    path = CACHE / program / "bin" / program
    if not path.exists():
        print(f"==> Installing {' '.join(PACKAGES[program])} into {CACHE / program}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", CACHE / program], check=True)
        subprocess.run([path.with_name("pip"), "install", "--quiet", *PACKAGES[program]], check=True)
    return str(path)


def rulesync() -> str:
    path = CACHE / "rulesync" / "node_modules" / ".bin" / "rulesync"
    if not path.exists():
        print(f"==> Installing {RULESYNC} into {CACHE / 'rulesync'}", file=sys.stderr)
        subprocess.run(["npm", "install", "--prefix", CACHE / "rulesync", "--no-audit", "--no-fund", RULESYNC], check=True, stdout=sys.stderr)
    return str(path)


class Mlflow(Server):
    name = "MLflow 3.18"
    one = "/api/2.0/mlflow/model-versions/get?name=p{}&version=1"
    listing = "/api/2.0/mlflow/registered-models/search?max_results=24&filter=" + urllib.parse.quote(
        "tag.`mlflow.prompt.is_prompt` = 'true'"
    )

    def launch(self) -> float:
        command = [installed("mlflow"), "server", "--backend-store-uri", "sqlite:///mlflow.db", "--workers", "2"]
        quiet = {"MLFLOW_DISABLE_TELEMETRY": "true", "DO_NOT_TRACK": "true", "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
        return self.start([*command, "--host", "127.0.0.1", "--port", str(self.port)], quiet, "/health")

    def add(self, name: str, prompt: Prompt) -> None:
        tags = [{"key": "mlflow.prompt.is_prompt", "value": "true"}]
        self.call("/api/2.0/mlflow/registered-models/create", {"name": name, "description": prompt[0], "tags": tags})
        text = {"key": "mlflow.prompt.text", "value": prompt[1]}
        self.call("/api/2.0/mlflow/model-versions/create", {"name": name, "source": "prompt-template", "tags": [*tags, text]})


class Phoenix(Server):
    name = "Phoenix 20.26"
    one = "/v1/prompts/p{}/latest"
    listing = "/v1/prompts?limit=24"

    def launch(self) -> float:
        variables = {
            "PHOENIX_WORKING_DIR": str(self.folder),
            "PHOENIX_HOST": "127.0.0.1",
            "PHOENIX_PORT": str(self.port),
            "PHOENIX_GRPC_PORT": str(free_port()),
            "PHOENIX_TELEMETRY_ENABLED": "false",
            "PHOENIX_ALLOW_EXTERNAL_RESOURCES": "false",
        }
        return self.start([installed("phoenix"), "serve"], variables, "/healthz")

    def add(self, name: str, prompt: Prompt) -> None:
        version = {
            "model_provider": "OPENAI",
            "model_name": "none",
            "template": {"type": "chat", "messages": [{"role": "user", "content": prompt[1]}]},
            "template_type": "CHAT",
            "template_format": "NONE",
            "invocation_parameters": {"type": "openai", "openai": {}},
        }
        self.call("/v1/prompts", {"prompt": {"name": name, "description": prompt[0]}, "version": version})
