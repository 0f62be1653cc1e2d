"""What whatelse writes appears whole, and a mistaken name costs no file."""

import pytest

from samples import CLINIC, INVENTORY
from whatelse import InputError
from whatelse.whole_file import write_whole, written_whole


def test_a_write_that_fails_leaves_the_old_file_and_one_that_ends_keeps_its_mode(tmp_path):
    write_whole(path := tmp_path / "kept", "old", private=True)
    with pytest.raises(ZeroDivisionError), written_whole(path) as file:
        file.write(b"half" * (1 // 0))
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])
    write_whole(path, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)


def test_no_output_takes_the_place_of_an_inventory(workspace, write, name):
    workspace.import_files(CLINIC, name=name)
    run, inventory = workspace.simulate(name), write(INVENTORY, "site.csv")
    for output in (workspace.backup, run.report, lambda file: workspace.export_questions(run, file)):
        with pytest.raises(InputError, match=r"site\.csv: this file exists"):
            output(inventory)
    assert inventory.read_text() == INVENTORY
    for _ in range(2):
        run.report(inventory.with_suffix(".html"))
        workspace.export_questions(run, inventory.with_suffix(".xlsx"))
