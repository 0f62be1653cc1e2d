import gzip
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import whatelse
from samples import CLINIC, campus
from whatelse import InputError
from whatelse.api.table import to_json
from whatelse.store import backup, backup_file
from whatelse.store.database import Database
from whatelse.store.embedded import EmbeddedServer

ODD = """{bytes: $bytes, nan: 0.0 / 0.0, large: 9223372036854775807, text: $text, none: [], one: 1.0, now: datetime(),
    zoned: datetime('2024-10-27T02:30:00.123456789+01:00[Europe/Berlin]'), local: localdatetime('2024-01-02T03:04'),
    days: [date('2024-02-29')], clock: time('03:04+02:00'), span: duration('P1M2DT3.5S'), at: [point({x: 1, y: 2})]}"""
READ_ODD = """MATCH (odd:Odd {name: $name}) UNWIND keys(odd) AS key
    RETURN [key, valueType(odd[key]), toStringOrNull(odd[key]), odd[key]] ORDER BY key"""


def raw(workspace, query, **parameters):
    with workspace._database.session() as session:
        return session.run(query, parameters).value()


def everything(workspace, model):
    runs = [workspace.run(run.id) for run in workspace.runs(model)]
    return to_json(
        [
            [(version, workspace.export(str(version))) for version in workspace.history(model)],
            [workspace.answers(model), workspace.stakeholders(model), workspace.status(model)],
            [(run, run.subsets(), run.timelines(), run.review(), run.check_incidents()) for run in runs],
        ]
    )


class Interrupting(whatelse.Progress):
    """Calls something once so many units of a stage are done."""

    def __init__(self, stage, units, action):
        super().__init__()
        self.wanted, self.left, self.action, self.now = stage, units, action, None

    def stage(self, what, total=None):
        self.now = what

    def advance(self, units):
        self.left -= units if self.now == self.wanted else 0
        if self.left <= 0 and self.action:
            action, self.action = self.action, None
            action()


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    home = tmp_path_factory.mktemp("empty")
    yield home
    EmbeddedServer(home).stop()


@pytest.fixture
def small(monkeypatch, name):
    """Keeps a backup to the test's own models, however much the other tests have left in the database."""
    query = Database.query

    def own_only(database, named, /, **parameters):
        rows = query(database, named, **parameters)
        if named == "backup/models":
            return [row for row in rows if row["name"].startswith(name)]
        if named == "backup/runs":
            runs = query(database, "runs/list", model=None, run=parameters["run"], limit=2**31, terms=False)
            return [row for row in rows if row["id"] in {r["run"]["id"] for r in runs if r["model"].startswith(name)}]
        return rows

    monkeypatch.setattr(Database, "query", own_only)


@pytest.mark.usefixtures("small")
def test_a_backup_made_in_use_and_restored_into_an_empty_home_gives_the_same(
    workspace, home, empty, write, name, tmp_path, monkeypatch
):
    clinic, file = f"{name}-clinic", tmp_path / "site.backup"
    workspace.import_files(CLINIC, name=clinic)
    workspace.add_stakeholder(clinic, "Façades", "ups")
    workspace.add_incident(clinic, "No start", ["generator.start.fails at 10s"])
    workspace.answer(workspace.simulate(clinic), "dead-end:generator.start.fails", "missing", "=1+1", by="Façades")
    workspace.revise(clinic, "change_parameter", message="measured", parameter="battery", value="20min")
    workspace.simulate(clinic)
    cut = workspace.simulate(write(campus(2, True)), max_steps=300)
    raw(workspace, f"CREATE (odd:Odd {ODD}) SET odd.name = $name", bytes=bytes(range(256)), text="\0\n😀", name=name)
    expected = [everything(workspace, model) for model in (clinic, name)]
    doomed = workspace.simulate(clinic)

    entries = backup._entries

    def deleted_while_read(*arguments, **parameters):
        yield from entries(*arguments, **parameters)
        if parameters.get("run") == doomed.id:
            workspace.delete_run(doomed.id)

    monkeypatch.setattr(backup, "_entries", deleted_while_read)

    def others_work():
        workspace.revise(clinic, "add_element", message="too late", name="door")
        workspace.answer(workspace.simulate(clinic), "flat:0", "nothing")

    with ThreadPoolExecutor() as threads:
        starting = threads.submit(whatelse.connect, home=empty)
        with whatelse.connect(home=home, progress=Interrupting("Backing up", 1, others_work)) as busy:
            made = busy.backup(file)
    assert (made.models, made.versions, made.runs, file.stat().st_mode & 0o077) == (2, 3, 3, 0)

    def fail():
        raise KeyboardInterrupt

    with starting.result() as restored:
        with (
            whatelse.connect(home=empty, progress=Interrupting("Restoring", made.nodes + 1, fail)) as stopped,
            pytest.raises(KeyboardInterrupt),
        ):
            stopped.restore(file)
        (short := tmp_path / "short").write_bytes(file.read_bytes()[:-200])
        with pytest.raises(InputError, match="damaged or cut off"):
            restored.restore(short)
        assert raw(restored, "MATCH (node:!_Schema) RETURN count(node)") == [0]

        assert restored.restore(file) == made
        assert [everything(restored, model) for model in (clinic, name)] == expected
        assert repr(raw(restored, READ_ODD, name=name)) == repr(raw(workspace, READ_ODD, name=name))
        assert restored.resume(cut.id).count == workspace.simulate(name).count
        with pytest.raises(InputError, match="already holds models"):
            restored.restore(file)


HEADER = {"whatelse_backup": 1, "schema": 1, "created": "2026-01-01T00:00:00+00:00"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (None, "not a whatelse backup"),
        ([{"other": 1}], "not a whatelse backup"),
        ([HEADER | {"whatelse_backup": 2}], "upgrade"),
        ([HEADER, ["1", ["Model"], {}]], "its end is missing"),
        ([HEADER, ["1", ["Model"], {}], {"nodes": 2, "links": 0}], "its end is missing"),
        ([HEADER, ["1", 2]], "backup:2: .*neither a node nor"),
    ],
)
def test_a_file_that_is_no_whole_backup_is_refused(tmp_path, lines, message):
    content = b"text" if lines is None else gzip.compress("".join(f"{json.dumps(line)}\n" for line in lines).encode())
    (path := tmp_path / "backup").write_bytes(content)
    with pytest.raises(InputError, match=message):
        list(backup_file.read(path))
