"""Run `kisetsu serve` on a free loopback port."""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

TOKEN = "token-for-tests"
WRITER = {"Authorization": f"Bearer {TOKEN}"}


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    http: httpx.Client

    def stop(self):
        self.process.terminate()
        self.process.wait(timeout=30)


@contextmanager
def serving(home, *arguments, token=TOKEN, prelude="pass", **environment):
    """`prelude` runs in the server's process before it starts."""
    code = f"{prelude}\nfrom kisetsu.cli import main\nmain()"
    settings = {"KISETSU_HOME": str(home), "KISETSU_TOKEN": token, **environment}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder) / "log"
        with log.open("wb") as stream:
            command = [sys.executable, "-c", code, "serve", "--port", "0", *arguments]
            process = subprocess.Popen(command, env=os.environ | settings, stderr=stream)
        try:
            url = _announced(log, process)
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as http:
                yield Server(url, process, http)
        finally:
            process.terminate()
            process.wait(timeout=30)
        messages = log.read_text(encoding="utf-8", errors="replace")
        assert "Traceback" not in messages, messages[-3000:]


def _announced(log, process):
    for _ in range(3000):
        text = log.read_text(encoding="utf-8", errors="replace")
        if match := re.search(r"Serving on (http://127\.0\.0\.1:\d+)/", text):
            return match[1]
        assert process.poll() is None, text
        time.sleep(0.02)
    raise TimeoutError("the server did not start")
