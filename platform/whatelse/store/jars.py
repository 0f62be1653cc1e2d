"""Fetches Neo4j's jars once. Neo4j is under the GPL, so it is run as a separate process and never shipped."""

import hashlib
import logging
import os
import shutil
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from filelock import FileLock

from whatelse.errors import WhatelseError
from whatelse.progress import Progress

_TRIES = 3
_THREADS = 6


@dataclass(frozen=True)
class Jar:
    """A jar's Maven coordinates, and the hash that it must have."""

    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def file_name(self) -> str:
        return "-".join(filter(None, (self.group, self.artifact, self.version, self.classifier))) + ".jar"

    def is_at(self, path: Path) -> bool:
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


def needed() -> list[Jar]:
    """Return the jars of the server."""
    lines = (line.split() for line in files(__package__).joinpath("jars.txt").read_text().splitlines())
    return [Jar(sha256, *coordinates.split(":")) for sha256, coordinates in lines]


def neo4j_version() -> str:
    return next(jar.version for jar in needed() if (jar.group, jar.artifact) == ("org.neo4j", "neo4j"))


def fetch(jars: Sequence[Jar], folder: Path, progress: Progress) -> list[Path]:
    """Return the path of each jar, after fetching those that are missing or do not have their hash."""
    if not all(jar.is_at(folder / jar.file_name) for jar in jars):
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "lock"), ThreadPoolExecutor(_THREADS) as threads:
            missing = [jar for jar in jars if not jar.is_at(folder / jar.file_name)]
            progress.stage("Downloading Neo4j (once)", len(missing))
            try:
                for download in as_completed([threads.submit(_download, jar, folder) for jar in missing]):
                    download.result()
                    progress.advance(1)
            finally:
                threads.shutdown(cancel_futures=True)
                shutil.rmtree(folder / "partial", ignore_errors=True)
    return [folder / jar.file_name for jar in jars]


def _download(jar: Jar, folder: Path) -> None:
    from jgo.maven import MavenContext

    logging.getLogger("jgo").setLevel(logging.CRITICAL)
    mirror = os.environ.get("WHATELSE_MAVEN_MIRROR")
    # jgo writes straight to the final name and only warns of a bad checksum, so it gets a scratch folder.
    scratch, reason = folder / "partial" / jar.sha256, ""
    for _ in range(_TRIES):
        shutil.rmtree(scratch, ignore_errors=True)
        repositories = {"mirror": mirror.rstrip("/")} if mirror else None
        maven = MavenContext(repo_cache=scratch, local_repos=[], remote_repos=repositories, timeout=30)
        try:
            component = maven.project(jar.group, jar.artifact).at_version(jar.version)
            path = Path(component.artifact(classifier=jar.classifier).resolve())
        except Exception as error:  # jgo passes on whatever its HTTP client raises
            reason = str(error)
            continue
        if jar.is_at(path):
            path.replace(folder / jar.file_name)
            return
        reason = "what arrived was cut off or has the wrong hash, and was thrown away"
    advice = "Run the command again to go on. Behind a firewall, set WHATELSE_MAVEN_MIRROR to a Maven repository."
    raise WhatelseError(f"Could not download {jar.file_name}: {reason}.\n{advice}")
