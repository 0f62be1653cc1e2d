"""The commands that take models in and give them out."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Annotated, Any

import typer

import whatelse
from whatelse.cli import show_preview, show_runs
from whatelse.cli.options import AsJson, Message, ModelName, Prefer, pairs
from whatelse.cli.terminal import say, show, table, workspace
from whatelse.views.sentences import several

commands = typer.Typer()

Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="One model file, or an inventory: tables, workbooks or a folder."),
]
Columns = Annotated[list[str] | None, typer.Option("--column", metavar="ROLE=HEADER", help="Say what a column holds.")]
Types = Annotated[list[str] | None, typer.Option("--type", metavar="TEXT=TYPE", help="Say what a type's text means.")]
Library = Annotated[list[Path] | None, typer.Option("--library", metavar="FILE", help="Add your own component types.")]
TwoWay = Annotated[bool, typer.Option("--two-way", help="Let connections conduct either way.")]
Lenient = Annotated[bool, typer.Option("--lenient", help="Go on past missing feeders and clashing ids.")]
MappingFile = Annotated[Path | None, typer.Option("--mapping", metavar="FILE", help="Say how to read this layout.")]
Decimal = Annotated[
    str | None, typer.Option(metavar="point|comma", help="The decimal mark, for figures such as 1,200.")
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The code page of tables that are not Unicode.")]


@commands.command()
def check(files: Files, library: Library = None, mapping: MappingFile = None, as_json: AsJson = False) -> None:
    """Validate a model file, without a database. For an inventory, `import --dry-run` says more."""
    found = whatelse.check(*files, library=library or (), mapping=mapping)

    def readable() -> None:
        sizes = (several(getattr(found, f"{noun}s"), noun) for noun in ("element", "prompt", "outcome"))
        say(f"{found.model} is sound: {', '.join(sizes)}. Scenarios: {', '.join(found.scenarios) or 'none'}.")
        show_runs.warnings(found.warnings)

    show(as_json, found, readable)


@commands.command("import")
def import_files(
    files: Files,
    name: Annotated[str | None, typer.Option(help="The model's name; by default its own, or the file's.")] = None,
    message: Message = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show how columns and types are read; store nothing.")
    ] = False,
    column: Columns = None,
    kind: Types = None,
    library: Library = None,
    two_way: TwoWay = False,
    lenient: Lenient = False,
    mapping: MappingFile = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    prefer: Prefer = None,
    as_json: AsJson = False,
) -> None:
    """Store a model file or an inventory as a model's next version."""
    columns = defaultdict(list)
    for role, header in (pair for text in column or () for pair in pairs([text], "--column").items()):
        columns[role.lower()].append(header)
    options: dict[str, Any] = {"columns": columns, "types": pairs(kind, "--type"), "library": library or ()}
    options |= {"two_way": two_way, "lenient": lenient, "mapping": mapping, "decimal": decimal, "encoding": encoding}
    if dry_run:
        show_preview.show_preview(files, name, options, as_json)
        return
    found = workspace().import_files(*files, name=name, message=message, prefer=prefer, **options)

    def readable() -> None:
        what = f"{found.model}@{found.version}, with {several(found.elements, 'element')}."
        say(f"Stored {what}" if found.new else f"Nothing new: this is {what}", "bold")
        for change in found.changes:
            say(change, indent="  ")
        show_runs.warnings(found.warnings)

    show(as_json, found, readable)


@commands.command()
def template(
    output: Annotated[Path, typer.Option("--output", "-o", help="A new .xlsx or .csv file.")] = Path("inventory.xlsx"),
    library: Library = None,
    as_json: AsJson = False,
) -> None:
    """Write a blank inventory to fill in."""
    from whatelse.api.files import write_template

    write_template(output, library=library or ())
    advice = f"Give each asset a row, and then run: whatelse import {output} --dry-run"
    show(as_json, {"file": str(output)}, lambda: say(f"Wrote {output}. {advice}"))


@commands.command()
def export(model: ModelName, as_json: AsJson = False) -> None:
    """Print a model file that imports to the same model."""
    from whatelse.model.document import parse_document

    text = workspace().export(model)
    show(as_json, parse_document(text, model).data if as_json else None, lambda: typer.echo(text.encode(), nl=False))


@commands.command()
def models(as_json: AsJson = False) -> None:
    """List the stored models."""
    found = workspace().models()
    rows = ([v.model, v.number, f"{v.elements:,}", f"{v.created:%Y-%m-%d %H:%M}", v.author, v.message] for v in found)
    show(
        as_json, found, lambda: table(["model", "version", "elements", "stored (UTC)", "by", "why"], rows, "No models.")
    )


@commands.command()
def schema(as_json: AsJson = False) -> None:
    """Print the JSON Schema of model files, for editors."""
    print(json.dumps(whatelse.json_schema(), indent=None if as_json else 1))
