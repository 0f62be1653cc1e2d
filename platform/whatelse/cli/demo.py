"""The command that shows a newcomer the main job, from inventory to report."""

import shlex
import shutil
import sys
from importlib.resources import as_file, files
from pathlib import Path

import typer

from whatelse.cli import show_runs, show_team
from whatelse.cli.options import AsJson
from whatelse.cli.terminal import say, show, workspace
from whatelse.views.sentences import several

commands = typer.Typer()
_NEXT = """Next:{first}
  whatelse timelines latest --id {worst}
  whatelse simulate demo-campus --scenario any_failure --deviations 1
  whatelse import YOUR-INVENTORY.csv"""


@commands.command()
def demo(as_json: AsJson = False) -> None:
    """Simulate a power failure on a small campus, and write a report."""
    space = workspace()
    with as_file(files("whatelse_loaders") / "demo-campus.csv") as inventory:
        imported = space.import_files(inventory)
    run = space.simulate(f"{imported.model}@{imported.version}", scenario="utility_outage", deviations=3)
    worst, questions = run.timelines(worst=5), run.review(each=1)
    report = run.report(Path("whatelse-demo.html"))

    def readable() -> None:
        say(f"The power fails on a campus of {several(imported.elements - 1, 'asset')} and people. What else?\n")
        show_runs.run(run)
        say("\nThe worst timelines", "bold")
        show_runs.timelines(run, worst, None)
        say("\nQuestions for the people who know the site\n", "bold")
        show_team.questions(questions)
        say(f"\nThe report is in {report}: open it in a browser.\n", "bold")
        activate = Path(sys.executable).with_name("activate")
        first = f"\n  . {shlex.quote(str(activate))}" if activate.exists() and not shutil.which("whatelse") else ""
        print(_NEXT.format(first=first, worst=worst[0].id))

    show(as_json, run.to_dict() | {"questions": questions, "report": str(report)}, readable)
