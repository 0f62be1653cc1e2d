"""Fetches Neo4j's jars once. Neo4j is under the GPL, so it is run as a separate process and never shipped."""

import hashlib
import os
import re
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from http import HTTPStatus
from importlib.resources import files
from pathlib import Path

from filelock import FileLock

from whatelse.errors import WhatelseError
from whatelse.progress import Progress
from whatelse.whole_file import written_whole

_PAUSES = (0, 1, 4)  # seconds before each try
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

    @property
    def path(self) -> str:
        """Where it lies in a Maven repository."""
        name = self.file_name.removeprefix(f"{self.group}-")
        return "/".join((*self.group.split("."), self.artifact, self.version, name))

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
    return [folder / jar.file_name for jar in jars]


def _download(jar: Jar, folder: Path) -> None:
    import requests
    from jgo.constants import MAVEN_CENTRAL_URL

    repository = (os.environ.get("WHATELSE_MAVEN_MIRROR") or MAVEN_CENTRAL_URL).rstrip("/")
    for pause in _PAUSES:
        time.sleep(pause)
        try:
            answer = requests.get(f"{repository}/{jar.path}", timeout=30)
        except requests.RequestException as error:
            reason = re.sub(r"//[^/@\s]+@", "//", str(error))  # a mirror's address may hold a password
            continue
        if not answer.ok:
            reason = f"the repository answered {answer.status_code} {answer.reason}"
            if answer.status_code < 500 and answer.status_code != HTTPStatus.TOO_MANY_REQUESTS:
                break
        elif hashlib.sha256(answer.content).hexdigest() != jar.sha256:
            reason = "what arrived was cut off or has the wrong hash, and was thrown away"
        else:
            with written_whole(folder / jar.file_name) as file:
                file.write(answer.content)
            return
    advice = "Run the command again to go on. Behind a firewall, set HTTPS_PROXY or WHATELSE_MAVEN_MIRROR."
    raise WhatelseError(f"Could not download {jar.file_name}: {reason}.\n{advice}")
