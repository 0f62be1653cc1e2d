import datetime
import zipfile

import openpyxl
import pytest

from whatelse import InputError
from whatelse.api.files import load, write_template

HEADER = ["Tag", "Type", "Fed From", "Load (kW)", "Runtime", "Building"]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def loaded(book, folder, **options):
    book.save(folder / "site.xlsx")
    return load([folder / "site.xlsx"], **options)


def test_cells_are_read_as_they_are_shown(tmp_path):
    rows = [
        [7, "Utility", None, None, None, "Lab"],
        ["1E3", "UPS", "007", None, datetime.time(0, 15)],
        [12.0, "Load", "1E3", 1.234],
        ["L", "Load", 12, "2,5"],
        ["Total", None, None, "=SUM(D4:D7)"],
    ]
    book = workbook(Assets=[["Asset register"], [], HEADER, *rows])
    book["Assets"]["A4"].number_format = "000"
    book["Assets"].merge_cells("F4:F7")
    found = {each.label: each for each in loaded(book, tmp_path).model.elements.values()}
    assert list(found)[:4] == ["007", "1E3", "12", "L"]
    assert found["1E3"].parameters["runtime"] == "15min"
    assert [found[label].parameters["load"] for label in ("12", "L")] == [1.234, 2.5]
    assert found["L"].properties["building"] == "Lab"


def test_sheets_are_tables_and_those_that_are_left_out_are_named(tmp_path):
    book = workbook(
        Cover=[["Prepared for the board"]],
        Generators=[["Tag"], ["G"]],
        Loads=[["Tag", "kW"], ["L", 5]],
        Connections=[["From", "To"], ["G", "L"]],
        Makers=[["Name", "Phone"], ["Acme", "555"]],
        Old=[HEADER, ["X", "Load"]],
    )
    book["Old"].sheet_state = "hidden"
    found = loaded(book, tmp_path)
    kinds = {name: each.properties["component"] for name, each in found.model.elements.items() if each.properties}
    assert kinds == {"g": "generator", "l": "load"}
    assert ("l", "g") in found.model.dependencies
    for sheet in ("Cover", "Makers", "Old"):
        assert any(f"site.xlsx[{sheet}]:1: skipped" in warning for warning in found.warnings)


@pytest.mark.parametrize(("cell", "shown"), [("#REF!", "#REF!"), ("=2*20", "#UNCALCULATED FORMULA")])
def test_a_cell_without_a_value_is_not_taken_for_an_empty_one(tmp_path, cell, shown):
    with pytest.raises(InputError, match=rf'site.xlsx\[Assets\]:2: L: "{shown}"'):
        loaded(workbook(Assets=[HEADER, ["L", "Load", None, cell]]), tmp_path)


def test_an_open_document_spreadsheet_is_read(tmp_path):
    def row(*cells):
        kinds = {str: 'string"><text:p>{0}</text:p', float: 'float" office:value="{0}"><text:p>{0}</text:p'}
        inner = (f'<table:table-cell office:value-type="{kinds[type(c)].format(c)}></table:table-cell>' for c in cells)
        return f"<table:table-row>{''.join(inner)}</table:table-row>"

    table = f'<table:table table:name="Sheet1">{row("Tag", "Load")}{row("007", 1.234)}</table:table>'
    with zipfile.ZipFile(tmp_path / "site.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{table}</office:document-content>")
    element = next(iter(load([tmp_path / "site.ods"]).model.elements.values()))
    assert (element.label, element.parameters["load"]) == ("007", 1.234)


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0" + bytes(600)])
def test_a_damaged_workbook_is_refused(tmp_path, content):
    (tmp_path / "site.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=r"site\.xlsx: cannot be read as a workbook"):
        load([tmp_path / "site.xlsx"])


def test_a_template_imports_once_it_is_filled_in_and_never_replaces_a_file(tmp_path):
    write_template(tmp_path / "blank.xlsx")
    with pytest.raises(InputError, match="no row with an asset"):
        load([tmp_path / "blank.xlsx"])
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    book["Assets"].append(["GRID", "utility"])
    book["Assets"].append(["LAB", "load", "GRID", None, 40, None, "4h", "Lab", "critical"])
    found = loaded(book, tmp_path)
    assert list(found.model.elements) == ["grid", "lab", "any_failure"]
    assert {"load": 40, "repair_time": "4h"}.items() <= found.model.elements["lab"].parameters.items()
    with pytest.raises(InputError, match="exists already"):
        write_template(tmp_path / "site.xlsx")
