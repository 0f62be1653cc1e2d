"""The backup format: gzip members of JSON lines. docs/backup.md describes it."""

import base64
import gzip
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC
from pathlib import Path
from typing import IO, Any

import pytz
from neo4j import spatial, time

from whatelse.errors import InputError, Problem, WhatelseError
from whatelse.store import schema

FORMAT = 1
_LONGEST_LINE = 128 * 2**20
_TIMES: dict[str, Any] = {"datetime": time.DateTime, "date": time.Date, "time": time.Time}
_POINTS = {
    7203: spatial.CartesianPoint,
    9157: spatial.CartesianPoint,
    4326: spatial.WGS84Point,
    4979: spatial.WGS84Point,
}


@dataclass(frozen=True)
class Backup:
    """What a backup holds. `links` are its relationships."""

    file: str
    created: str
    models: int
    versions: int
    runs: int
    nodes: int
    links: int


def append(file: IO[bytes], lines: Iterable[Any]) -> None:
    """Add lines to a backup as one gzip member, which can be cut off again by truncating the file."""
    encode = json.JSONEncoder(separators=(",", ":"), default=_tagged).encode
    with gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as member:
        for line in lines:
            member.write(f"{encode(line)}\n".encode())


def plain(value: Any) -> Any:
    """Tag durations and points, which are tuples, before JSON takes them for lists."""
    if type(value) is list and value and isinstance(value[0], tuple):
        return list(map(_tagged, value))
    return _tagged(value) if isinstance(value, tuple) else value


def read(path: Path) -> Iterator[Any]:
    """Yield a backup's header, its nodes and links, and its totals. A file that is not whole raises before the end."""
    number = 0
    try:
        with gzip.open(path, "rb") as file:
            yield _header(path, file.readline(2**16))
            number, totals = 1, None
            while line := file.readline(_LONGEST_LINE):
                number += 1
                entry = json.loads(line)
                if totals is not None or not (isinstance(entry, dict) or _is_entry(entry)):
                    raise ValueError("this is neither a node nor a relationship")
                if isinstance(entry, dict):
                    totals = entry
                else:
                    yield entry
            if totals is None or totals["nodes"] + totals["links"] != number - 2:
                raise EOFError("its end is missing")
            yield totals
    except (gzip.BadGzipFile, zlib.error, EOFError, ValueError, KeyError, TypeError, RecursionError) as error:
        fault = f"the backup is damaged or cut off ({error})" if number else "this is not a whatelse backup"
        raise InputError(Problem(fault, file=str(path), line=number or None)) from None
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", file=str(path))) from None


def is_backup(path: Path) -> bool:
    """Whether a file begins as a backup that this release can read."""
    try:
        return bool(next(read(path)))
    except InputError:
        return False


def values(properties: dict[str, Any]) -> dict[str, Any]:
    """Return properties as the driver takes them."""
    return {key: _value(item) if type(item) in (dict, list) else item for key, item in properties.items()}


def _header(path: Path, line: bytes) -> dict[str, Any]:
    header: dict[str, Any] = json.loads(line)
    if header["whatelse_backup"] > FORMAT or header["schema"] > schema.VERSION:
        raise InputError(Problem("a later whatelse wrote this backup; upgrade to restore it", file=str(path)))
    return header


def _is_entry(entry: Any) -> bool:
    shape = tuple(map(type, entry))
    return shape == (str, str, dict, str) or (
        shape == (str, list, dict) and all(type(each) is str for each in entry[1])
    )


def _tagged(value: Any) -> dict[str, Any]:
    """No property is a map, so a map can stand for whatever JSON lacks."""
    if isinstance(value, bytes | bytearray):
        return {"bytes": base64.b64encode(value).decode()}
    if isinstance(value, time.Duration):
        return {"duration": [value.months, value.days, value.seconds, value.nanoseconds]}
    if isinstance(value, spatial.Point):
        return {"point": list(value), "srid": value.srid}
    for tag, kind in _TIMES.items():
        if isinstance(value, kind):
            zone = getattr(getattr(value, "tzinfo", None), "zone", None)
            return {tag: value.iso_format()} | (
                {"zone": zone} if zone not in (None, "UTC") and tag == "datetime" else {}
            )
    raise WhatelseError(f"A backup cannot hold a property of the type {type(value).__name__}")


def _value(item: Any) -> Any:
    if isinstance(item, list):
        return list(map(_value, item)) if item and isinstance(item[0], dict) else item
    if "bytes" in item:
        return base64.b64decode(item["bytes"], validate=True)
    if "duration" in item:
        return time.Duration(**dict(zip(("months", "days", "seconds", "nanoseconds"), item["duration"], strict=True)))
    if "point" in item:
        return _POINTS[item["srid"]](item["point"])
    (tag,) = item.keys() & _TIMES.keys()
    moment = _TIMES[tag].from_iso_format(item[tag])
    if "zone" in item:
        return moment.astimezone(pytz.timezone(item["zone"]))
    # The driver would send pytz's UTC as a named zone, and Neo4j holds that unequal to the plain offset.
    return moment.replace(tzinfo=UTC) if tag == "datetime" and moment.tzinfo is pytz.UTC else moment
