import os
import shutil
import subprocess
import sys

import pytest

from samples import ROOT


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The files of the project as they are now, in a git repository of their own."""
    copy = tmp_path_factory.mktemp("repository")
    for name in ("platform", "loaders", "cypher"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        subprocess.run([*git, *arguments], cwd=copy, check=True)
    return copy


def test_installed_from_git_by_way_of_a_wheel_the_demo_needs_no_java_and_no_checkout(repository, home, tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, f"git+{repository.as_uri()}"], check=True)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv"], check=True)
    wheel, python = next(tmp_path.glob("*.whl")), tmp_path / "venv/bin/python"
    subprocess.run([*pip, "--python", python, "install", "--no-compile", wheel], check=True)
    environment = {key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "JAVA_HOME")}
    environment["PATH"] = str(python.parent)
    printed = subprocess.run(["whatelse", "demo"], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert printed.returncode == 0, printed.stderr
    assert "TECHNICIAN is busy elsewhere" in printed.stdout
    assert "Recovery curves" in (tmp_path / "whatelse-demo.html").read_text()
