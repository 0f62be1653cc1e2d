"""Where the tests' files are, and ways to have models without a database."""

import importlib.util
import json
from pathlib import Path

import pytest

from whatelse.api.files import load
from whatelse.api.options import Changes, setup_of
from whatelse.engine import replay
from whatelse.engine.program import Program
from whatelse.engine.world import World
from whatelse.library.building import from_document
from whatelse.library.catalogue import catalogue
from whatelse.model.document import parse_document
from whatelse.review.timelines import replayed

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests/cases"
CLINIC = CASES / "clinic.yaml"
INVENTORY = """Tag,Type,Fed From,Load (kW),Runtime,Building,Criticality
GRID,Utility,,,,,
GEN-1,Diesel generator,,,48h,Plant,
ATS-1,Transfer switch,GRID; GEN-1,,,Plant,
UPS-1,UPS,ATS-1,,15 min,Lab,
FREEZERS,Load,UPS-1,40,,Lab,critical
"""


def public_data(folder):
    """Return a folder of public data that is kept beside the repository, or skip the test."""
    if not (path := ROOT.parent / "shared/data" / folder).is_dir():
        pytest.skip(f"the {folder} data is not here")
    return path


def campus(buildings, shared):
    """Return the data of the benchmark campus."""
    spec = importlib.util.spec_from_file_location("campus", ROOT / "benchmarks/campus.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.campus(buildings, shared)


def model_of(source):
    """Return the checked model of YAML text, of data, or of a file."""
    if isinstance(source, Path):
        return load([source]).model
    text = source if isinstance(source, str) else json.dumps(source)
    return from_document(parse_document(text, "model.yaml"), catalogue())[0]


def setup(source, scenario=None, **values):
    return setup_of(source if hasattr(source, "subjects") else model_of(source), scenario, Changes(values))


def every_timeline(chosen, deviations=None):
    """Return each timeline of a setup in full, expected outcomes first."""
    program, found, waiting = Program(chosen, chosen.whole), [], [()]
    while waiting:
        choices, world = dict(waiting.pop()), World(program)
        steps, branches = [], []
        while world.options:
            position = len(steps)
            if position > max(choices, default=-1) and (deviations is None or len(choices) < deviations):
                branches += [(*choices.items(), (position, n)) for n in reversed(range(1, len(world.options)))]
            steps.append(replay.take(world, choices.get(position, 0)))
        found.append(replayed(world, steps))
        waiting += branches
    return found
