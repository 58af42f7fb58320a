"""The commands and the Python in the manual run as they are written."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import kisetsu
from kisetsu.production import Project

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("README*.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCKS = [
    pytest.param(language, code, id=f"{page.name}-{number}")
    for page in PAGES
    for number, (language, code) in enumerate(
        re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    )
    # `sh` and `py` blocks need a server or the network, and are not run.
    if language == "python" or (language, code[:8]) in (("", "kisetsu "), ("toml", "version "))
]


@pytest.mark.parametrize(("language", "code"), BLOCKS)
def test_an_example_runs(cli, tmp_path, monkeypatch, language, code):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    if language == "python":
        exec(code, {})
    elif "[data]" in code:
        Path("project.toml").write_text(code, encoding="utf-8")
        assert Project(".").revise(2023).rows
    elif language == "toml":
        Path("example.toml").write_text(code, encoding="utf-8")
        kind = kisetsu.Calendar if "[[add]]" in code else kisetsu.Spec
        assert kind.load("example.toml") != kind()
    else:
        for line in code.splitlines():
            cli(*shlex.split(line)[1:])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
