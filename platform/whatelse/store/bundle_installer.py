"""Installs whatelse from the bundle that holds this file, with no network: python3 BUNDLE.zip [FOLDER]

It runs before anything is installed, so it uses the standard library alone.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
import zipfile
from pathlib import Path

_CACHE = "from whatelse.home import cache_folder; print(cache_folder())"


def install(bundle: zipfile.ZipFile, folder: Path) -> Path:
    """Make a Python environment in a folder, put Neo4j in the user's cache, and return the whatelse command."""
    needs = json.loads(bundle.read("bundle.json"))
    here = "{}.{}".format(*sys.version_info), sysconfig.get_platform()
    if _sort(*here) != _sort(needs["python"], needs["platform"]):
        sys.exit("This bundle is for Python {python} on {platform}, not {} on {}.".format(*here, **needs))
    if folder.exists() and any(folder.iterdir()):
        sys.exit(f"{folder} is not empty; name a new folder.")
    with tempfile.TemporaryDirectory() as scratch:
        bundle.extractall(scratch)
        # Some systems leave pip out of Python, so the bundle brings its own.
        venv.create(folder, symlinks=os.name != "nt")
        python, wheels = folder / ("Scripts" if os.name == "nt" else "bin") / "python", Path(scratch, "wheels")
        pip = [str(python), str(next(wheels.glob("pip-*.whl")) / "pip"), "--isolated", "--disable-pip-version-check"]
        offline = ["--quiet", "--no-index", "--no-cache-dir", "--find-links", str(wheels)]
        subprocess.run([*pip, "install", *offline, "pip", needs["requirement"]], check=True)
        cache = subprocess.run([python, "-c", _CACHE], check=True, stdout=subprocess.PIPE, text=True).stdout.strip()
        shutil.copytree(Path(scratch, "jars"), cache, dirs_exist_ok=True)
    return python.with_name("whatelse")


def _sort(python: str, platform: str) -> tuple[str, str, str]:
    """The system and the processor count, but not the system's release."""
    return python, platform.split("-")[0], platform.split("-")[-1]


def main() -> None:
    if len(sys.argv) > 2 or sys.argv[-1].startswith("-"):
        sys.exit(f"Usage: python3 {sys.argv[0]} [FOLDER]")
    try:
        with zipfile.ZipFile(sys.argv[0]) as bundle:
            command = install(bundle, Path(sys.argv[1] if sys.argv[1:] else "whatelse").resolve())
    except (OSError, zipfile.BadZipFile, subprocess.CalledProcessError) as error:
        sys.exit(f"whatelse could not be installed: {error}")
    print(f"Installed. Try it with: {command} demo")


if __name__ == "__main__":
    main()
