"""Follow every way that a site can respond to a failure, and find the questions worth asking about it.

import whatelse

workspace = whatelse.connect()
run = workspace.simulate("inventory.csv", scenario="any_failure", deviations=1)
run.timelines(worst=5).to_frame()
run.review()
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from whatelse.errors import InputError, LimitError, WhatelseError
from whatelse.progress import Progress

if TYPE_CHECKING:
    from whatelse.api.files import check, json_schema, preview, write_template
    from whatelse.api.run import Run
    from whatelse.api.workspace import Workspace, connect
    from whatelse.revisions.merging import ConflictError

__all__ = [
    "ConflictError",
    "InputError",
    "LimitError",
    "Progress",
    "Run",
    "WhatelseError",
    "Workspace",
    "check",
    "connect",
    "json_schema",
    "preview",
    "write_template",
]

# The database driver takes half a second to import, which `whatelse --help` and the workers should not pay.
_HOMES = {
    "check": "api.files",
    "json_schema": "api.files",
    "preview": "api.files",
    "write_template": "api.files",
    "Run": "api.run",
    "Workspace": "api.workspace",
    "connect": "api.workspace",
    "ConflictError": "revisions.merging",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'whatelse' has no attribute '{name}'")
    return getattr(import_module(f"whatelse.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
