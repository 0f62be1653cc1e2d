"""The two promises: what a release offered keeps working, and what it stored still opens."""

import json
from pathlib import Path

import pytest

import keep_release
import surface
import whatelse
from whatelse.store.embedded import EmbeddedServer
from whatelse.web.accounts import Accounts

HERE = Path(__file__).parent
KEPT = sorted(file.parent for file in HERE.glob("*/everything.backup"))


@pytest.fixture(scope="module")
def own_database(tmp_path_factory):
    home = tmp_path_factory.mktemp("released")
    with whatelse.connect(home=home) as workspace:
        yield workspace
    EmbeddedServer(home).stop()


@pytest.fixture
def empty(own_database):
    for version in own_database.models():
        own_database.delete_model(version.model)
    return own_database


def as_far_as(kept, now):
    """Return `now` without the keys that have been added since `kept`."""
    if isinstance(kept, dict) and isinstance(now, dict):
        return {key: as_far_as(kept[key], now[key]) for key in kept if key in now}
    if isinstance(kept, list) and isinstance(now, list) and len(kept) == len(now):
        return [as_far_as(*pair) for pair in zip(kept, now, strict=True)]
    return now


def test_all_that_was_offered_still_is_and_nothing_is_offered_by_accident():
    pinned, offered = set(surface.PINNED.read_text().splitlines()), set(surface.offered())
    assert sorted(pinned - offered) == [], "a release offered these, so they must stay"
    assert sorted(offered - pinned) == [], "if these are meant to stay for good, run scripts/surface.py"


def test_what_is_stored_today_has_just_the_pinned_labels_and_properties(empty, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    keep_release.fill(empty)
    assert sorted(keep_release.graph(empty)) == (HERE / "graph.txt").read_text().splitlines()


@pytest.mark.parametrize("folder", KEPT, ids=lambda folder: folder.name)
def test_a_kept_backup_gives_the_answers_that_its_release_gave_and_can_be_worked_on(empty, folder):
    empty.restore(folder / "everything.backup")
    kept = json.loads((folder / "answers.json").read_text())
    assert as_far_as(kept, json.loads(json.dumps(keep_release.answers(empty)))) == kept

    assert not empty.import_files(folder / "exported.yaml").new
    cut_short = next(run for run in empty.runs("site") if not run.complete)
    afresh = empty.simulate("site@1", scenario="any_failure", deviations=2)
    resumed = empty.resume(cut_short)
    assert (resumed.complete, resumed.count, resumed.metrics) == (True, afresh.count, afresh.metrics)
    assert empty.undo("clinic").number == 5
    assert empty.status("clinic@1").incidents[0].reproduced


@pytest.mark.parametrize("folder", KEPT, ids=lambda folder: folder.name)
def test_kept_accounts_still_sign_in(folder):
    assert Accounts(folder).verify("administrator", keep_release.PASSWORD).role.name == "administrator"
