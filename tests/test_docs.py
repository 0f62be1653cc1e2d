"""Runs every `sh`, `python` and `cypher` block of the README and the docs, page by page and in order.

A block that starts with ```yaml file=NAME (or csv) is written to that file first. A `text` block is not run.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import write_reference
from samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def runnable(page):
    return [block for block in BLOCK.findall(page.read_text()) if block[1] or block[0] in ("sh", "python", "cypher")]


@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=lambda page: page.stem)
def test_what_a_page_shows_runs(page, workspace, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names = {}
    for language, file, text in runnable(page):
        if file:
            Path(file).write_text(text)
        elif language == "sh":
            ran = subprocess.run(["bash", "-euo", "pipefail", "-c", text], capture_output=True, text=True, input="")
            assert ran.returncode == 0, f"{text}\n{ran.stderr}"
        elif language == "python":
            exec(text, names)
        else:
            assert workspace.cypher(text), text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links_of_a_page_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_generated_pages_are_current():
    for file_name, text in write_reference.pages().items():
        assert (ROOT / "docs" / file_name).read_text() == text, "run scripts/write_reference.py"
