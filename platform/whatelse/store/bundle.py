"""Gathers whatelse, its packages and Neo4j into one file that installs on a like machine with no network."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from whatelse.errors import InputError, WhatelseError, suggest
from whatelse.home import cache_folder
from whatelse.progress import Progress
from whatelse.store import jars
from whatelse.whole_file import refuse_to_replace, written_whole

_NOT_SOURCE = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__", "*.zip")


@dataclass(frozen=True)
class Bundle:
    """A bundle installs only under the `python` and on the `platform` that made it."""

    file: str
    megabytes: int
    packages: int
    python: str
    platform: str


def make_bundle(path: Path, extras: Sequence[str], progress: Progress) -> Bundle:
    """Write the bundle, with the versions of packages that are installed here."""
    known = metadata.metadata("whatelse").get_all("Provides-Extra") or []
    if unknown := [extra for extra in extras if extra not in known]:
        raise InputError(f'whatelse has no extra "{unknown[0]}"{suggest(unknown[0], known)}')
    chosen = f"[{','.join(extras)}]" if extras else ""
    needs = {"python": ".".join(platform.python_version_tuple()[:2]), "platform": sysconfig.get_platform()}
    refuse_to_replace(path, _is_bundle, "an earlier bundle")
    with written_whole(path) as file, tempfile.TemporaryDirectory() as scratch:
        server = jars.fetch(jars.needed(), cache_folder(), progress)
        progress.stage("Downloading the Python packages")
        wheels = _wheels(Path(scratch), chosen)
        progress.stage("Packing")
        with zipfile.ZipFile(file, "w") as bundle:
            bundle.writestr("__main__.py", files(__package__).joinpath("bundle_installer.py").read_bytes())
            bundle.writestr("bundle.json", json.dumps(needs | {"requirement": f"whatelse{chosen}"}))
            for folder, members in (("wheels", wheels), ("jars", server)):
                for member in members:
                    bundle.write(member, f"{folder}/{member.name}")
    return Bundle(str(path), round(path.stat().st_size / 2**20), len(wheels), **needs)


def _is_bundle(path: Path) -> bool:
    return zipfile.is_zipfile(path) and zipfile.Path(path, "bundle.json").exists()


def _wheels(scratch: Path, extras: str) -> list[Path]:
    installed = {each.name: each.version for each in metadata.distributions() if each.name not in (None, "whatelse")}
    # A version with a local label, such as 1.0+cpu, is in no index.
    pins = (f"{name}=={version}\n" for name, version in installed.items() if "+" not in version)
    (scratch / "pins.txt").write_text("".join(pins))
    options = ["--quiet", "--disable-pip-version-check", "--no-input", "-c", "pins.txt", "--wheel-dir", "wheels"]
    command = [sys.executable, "-m", "pip", "wheel", *options, "pip", _product(scratch, extras)]
    ran = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace")
    if ran.returncode:
        said = re.sub(r"//[^/@\s]+@", "//", "\n".join(ran.stderr.strip().splitlines()[-8:]))
        raise WhatelseError(f"pip could not gather the packages, which takes a network:\n{said}")
    return sorted((scratch / "wheels").glob("*.whl"))


def _product(scratch: Path, extras: str) -> str:
    """Return the requirement for this very whatelse, from where it came. By name alone pip might get a stranger's."""
    origin = json.loads(metadata.distribution("whatelse").read_text("direct_url.json") or "{}")
    if vcs := origin.get("vcs_info"):
        return f"whatelse{extras} @ {vcs['vcs']}+{origin['url']}@{vcs['commit_id']}"
    url = urlparse(origin.get("url", ""))
    source = Path(url2pathname(url.path))
    if url.scheme != "file" or not source.exists():
        raise WhatelseError("What this whatelse was installed from is not here; make the bundle in a checkout of it")
    if source.is_dir():  # a build would litter the folder, and pick up what an earlier one left
        source = shutil.copytree(source, scratch / "source", ignore=_NOT_SOURCE, ignore_dangling_symlinks=True)
    return f"whatelse{extras} @ {source.as_uri()}"
