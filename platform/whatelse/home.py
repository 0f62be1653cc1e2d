"""Where whatelse keeps what it stores, and what it downloads."""

import os
from pathlib import Path

import platformdirs


def default_home() -> Path:
    """The folder of the embedded database, the accounts and the allowed federates."""
    return Path(os.environ.get("WHATELSE_HOME") or platformdirs.user_data_dir("whatelse")).expanduser()


def cache_folder() -> Path:
    """Where Neo4j's jars are kept: apart from any home, so that a second home costs no download."""
    return Path(os.environ.get("WHATELSE_CACHE") or platformdirs.user_cache_dir("whatelse")).expanduser() / "jars"
