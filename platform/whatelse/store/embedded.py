"""The Neo4j server that starts by itself, stays up, and keeps its data in the user's whatelse home."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from importlib.resources import files
from pathlib import Path

import psutil
from filelock import FileLock

from whatelse.errors import InputError, WhatelseError
from whatelse.home import cache_folder, default_home
from whatelse.progress import Progress
from whatelse.store import jars, java
from whatelse.whole_file import write_whole

_SECONDS_TO_START = 240
_SECONDS_TO_STOP = 60
_PORT_TRIES = 3
# A list built along a path of 20,000 steps overflows the default stack, and the client then hangs.
_JAVA_OPTIONS = ["-Xss64m", "-XX:+UseParallelGC", "-XX:-UsePerfData", "-Dfile.encoding=UTF-8"] + [
    f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in ("java.nio", "java.io", "sun.nio.ch")
]


@dataclass(frozen=True)
class Address:
    """How to reach a Neo4j server."""

    uri: str
    username: str
    password: str = field(repr=False)
    database: str = "neo4j"


@dataclass(frozen=True)
class _Record:
    """The server that was last started in a home."""

    pid: int
    port: int
    ready: bool = False


def address_from_environment() -> Address | None:
    """Return the server that the NEO4J_ variables name, if they do."""
    if not (uri := os.environ.get("NEO4J_URI")):
        return None
    if "NEO4J_PASSWORD" not in os.environ:
        raise InputError("NEO4J_URI is set, but NEO4J_PASSWORD is not; set both, or neither for the embedded database")
    username, database = (os.environ.get(name) or "neo4j" for name in ("NEO4J_USERNAME", "NEO4J_DATABASE"))
    return Address(uri, username, os.environ["NEO4J_PASSWORD"], database)


class EmbeddedServer:
    """The server of one home. Any number of commands may start it at once, and get the same one."""

    def __init__(self, home: Path | None = None) -> None:
        self.home = (home or default_home()).expanduser().resolve()
        self._folder = self.home / "neo4j"
        self._log = self._folder / "console.log"

    def address(self) -> Address | None:
        """Return the server's address if it is up."""
        record = self._record()
        return self._address(record) if record and record.ready and self.process() else None

    def process(self) -> psutil.Process | None:
        """Return the server's process if it is alive."""
        if record := self._record():
            with suppress(psutil.Error):
                process = psutil.Process(record.pid)
                # Process ids are used again, and a zombie has no command line.
                if f"@{self._folder / 'server.args'}" in process.cmdline():
                    return process
        return None

    def start(self, progress: Progress) -> Address:
        """Return the server's address, after starting it if need be."""
        if address := self.address():
            return address
        with self._locked():
            for _ in range(_PORT_TRIES):
                record = self._record()
                if not (record and self.process()):
                    record = self._launch(record.port if record else 0, progress)
                if record.ready or self._wait(record):
                    self._save(replace(record, ready=True))
                    return self._address(record)
                if "Address already in use" not in self._log.read_text(errors="replace"):
                    break
        raise WhatelseError(f"The database did not start. The end of {self._log}:\n{self._end_of_log()}")

    def stop(self) -> bool:
        """Stop the server, and return whether it was running."""
        if not self.process():
            return False
        with self._locked(), suppress(psutil.NoSuchProcess):
            if (process := self.process()) and (record := self._record()):
                self._save(replace(record, ready=False))
                process.terminate()
                deadline = time.monotonic() + _SECONDS_TO_STOP
                while self.process():
                    if time.monotonic() > deadline:
                        process.kill()
                    time.sleep(0.1)
        return True

    @contextmanager
    def _locked(self) -> Iterator[None]:
        try:
            self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._folder.mkdir(mode=0o700, exist_ok=True)
            with FileLock(self._folder / "lock"):
                yield
        except OSError as error:
            advice = "WHATELSE_HOME and WHATELSE_CACHE must be folders that you may write to"
            raise WhatelseError(f"Cannot use {error.filename or self.home}: {error.strerror}; {advice}") from None

    def _launch(self, last_port: int, progress: Progress) -> _Record:
        classes = ["-cp", os.pathsep.join(map(str, jars.fetch(jars.needed(), cache_folder(), progress)))]
        progress.stage("Starting the database")
        port, settings = _free_port(last_port), files(__package__).joinpath("neo4j.conf").read_text()
        (self._folder / "conf").mkdir(exist_ok=True)
        (self._folder / "conf/neo4j.conf").write_text(f"{settings}server.bolt.listen_address=127.0.0.1:{port}\n")
        if not (self._folder / "password").exists():
            self._set_password(classes)
        heap = f"-Xmx{os.environ.get('WHATELSE_HEAP') or '2g'}"
        folders = [f"--home-dir={self._folder}", f"--config-dir={self._folder / 'conf'}"]
        entry = ["org.neo4j.server.CommunityEntryPoint", *folders, "--console-mode"]
        server = self._java("server.args", [heap, *_JAVA_OPTIONS, *classes, *entry])
        record = _Record(server.pid, port)
        self._save(record)
        server.returncode = 0  # it is meant to outlive this process, so Popen need not warn that it is running
        return record

    def _set_password(self, classes: Sequence[str]) -> None:
        if (self._folder / "data/databases").exists():
            raise WhatelseError(f"The database's password file, {self._folder / 'password'}, is missing; put it back")
        shutil.rmtree(self._folder / "data", ignore_errors=True)
        password = secrets.token_hex(16)
        tool = self._java("admin.args", [*classes, "org.neo4j.cli.AdminTool", "dbms", "set-initial-password", password])
        failed = tool.wait()
        (self._folder / "admin.args").unlink()
        if failed:
            raise WhatelseError(f"The database's password could not be set:\n{self._end_of_log()}")
        write_whole(self._folder / "password", password, private=True)

    def _java(self, file_name: str, arguments: Sequence[str]) -> subprocess.Popen[bytes]:
        """Start Java with its arguments in a file, which keeps the password out of the process list."""
        quoted = ('"{}"'.format(each.replace("\\", "\\\\").replace('"', '\\"')) for each in arguments)
        write_whole(self._folder / file_name, "\n".join(quoted), private=True)
        environment = os.environ | {"NEO4J_HOME": str(self._folder), "NEO4J_CONF": str(self._folder / "conf")}
        environment["LC_ALL"] = "C.UTF-8"  # under plain C, Java cannot open a path with a letter outside ASCII
        with self._log.open("wb") as log:
            return subprocess.Popen(
                [java.find(), f"@{self._folder / file_name}"],
                cwd=self._folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def _wait(self, record: _Record) -> bool:
        deadline = time.monotonic() + _SECONDS_TO_START
        while time.monotonic() < deadline:
            time.sleep(0.1)
            if not self.process():
                return False
            if "Started." in self._log.read_text(errors="replace"):
                return True
        return False

    def _address(self, record: _Record) -> Address:
        return Address(f"bolt://127.0.0.1:{record.port}", "neo4j", (self._folder / "password").read_text())

    def _record(self) -> _Record | None:
        try:
            return _Record(**json.loads((self._folder / "server.json").read_text()))
        except (OSError, ValueError, TypeError):
            return None

    def _save(self, record: _Record) -> None:
        write_whole(self._folder / "server.json", json.dumps(asdict(record)), private=True)

    def _end_of_log(self) -> str:
        lines = self._log.read_text(errors="replace").splitlines()
        return "\n".join([line for line in lines if not line.lstrip().startswith(("at ", "..."))][-8:])


def _free_port(preferred: int) -> int:
    """Keep the last port where possible, since other clients may have been given it."""
    try:
        with socket.create_server(("127.0.0.1", preferred)) as probe:
            return int(probe.getsockname()[1])
    except OSError:
        if not preferred:
            raise
        return _free_port(0)
