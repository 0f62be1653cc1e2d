"""The commands that ask questions, on a real terminal."""

import os
import pty
import subprocess
import sys

from samples import CLINIC


def typed(arguments, replies):
    """Run a command on a terminal at which these lines have been typed, and return what it printed."""
    ours, theirs = pty.openpty()
    try:
        os.write(ours, "".join(f"{reply}\n" for reply in replies).encode())
        line = [sys.executable, "-m", "whatelse", *arguments]
        ran = subprocess.run(line, stdin=theirs, capture_output=True, text=True, timeout=120)
    finally:
        os.close(ours)
        os.close(theirs)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def test_a_revision_lists_its_choices_asks_again_after_a_mistake_and_offers_the_open_questions(workspace, name):
    workspace.import_files(CLINIC, name=name)
    workspace.answer(workspace.simulate(name), "low:generator.start.fails", "something is missing", "It lasts longer")
    printed = typed(["revise", "change-parameter", name], ["?batt", "batery", "battery", "40 minutes", "1", "Timed"])
    assert "battery = 15min" in printed
    assert 'did you mean "battery"' in printed
    assert "from 15min to 40min" in printed
    assert [(each.status, each.revised_in) for each in workspace.answers(name)] == [("revised", 2)]
