"""Writes a blank inventory to fill in."""

import io
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.library.catalogue import Catalogue

COLUMNS = {
    "Tag": "The asset's id, as it is known on site. Each asset has one row.",
    "Type": "What it is. Choose from the list, or use your own words.",
    "Fed From": 'The tags of what supplies it, as in "GRID; GEN-1". Leave it empty for a source.',
    "Needs": "The tags of anything else that must work for it to work, such as a room or a controller.",
    "Load (kW)": "Only for what uses power, and whose loss you want to count.",
    "Runtime": 'How long its fuel, battery or tank lasts, with the unit: "15 min", "48h".',
    "Repair Time": 'How long a repair takes, as in "4h". With none, a failed asset stays failed.',
    "Building": "Results are also given for each building.",
    "Criticality": 'Any words, such as "critical" or "normal". Results are also given for each.',
}
GUIDE = "How to fill in"
_PREPARED_ROWS = 2_000


def write(path: Path, known: Catalogue) -> None:
    """Write a workbook or, if the name ends in .csv, a header. An existing file is never replaced."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(Problem("a template's name ends in .xlsx or .csv", file=str(path)))
    content = f"{','.join(COLUMNS)}\r\n".encode() if path.suffix.lower() == ".csv" else _workbook(known)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(Problem("this file exists already; choose another name with -o", file=str(path))) from None
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", file=str(path))) from None


def _workbook(known: Catalogue) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    sheet, guide = book.worksheets[0], book.create_sheet(GUIDE)
    sheet.title, sheet.freeze_panes = "Assets", "B2"
    for number, header in enumerate(COLUMNS, 1):
        sheet.cell(1, number, header).font = Font(bold=True)
        column = sheet.column_dimensions[get_column_letter(number)]
        column.width = 20
        if header in ("Tag", "Fed From", "Needs"):
            column.number_format = "@"  # text, or 007 becomes 7 and 1-2 a date
    kinds = [kind for _, kind in sorted(known.types.items()) if kind.template.get("matches")]
    types = [(kind.name.replace("_", " "), kind.template.get("description", "")) for kind in kinds]
    rows = [("Column", "What to write"), *COLUMNS.items(), ("", ""), ("Types to choose from", "What it does"), *types]
    for line, row in enumerate(rows, 1):
        for number, text in enumerate(row, 1):
            cell = guide.cell(line, number, text)
            cell.data_type = "s"  # a description from a user's library is never a formula
            cell.font = Font(bold=line in (1, len(rows) - len(types)))
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 24, 120
    choices = DataValidation(type="list", formula1=f"'{GUIDE}'!$A${len(rows) - len(types) + 1}:$A${len(rows)}")
    choices.add(f"B2:B{_PREPARED_ROWS}")
    sheet.add_data_validation(choices)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
