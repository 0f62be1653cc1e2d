import csv

import openpyxl
import pytest

from samples import CLINIC
from whatelse import InputError

CYPHER, FORMULA = "'}) DETACH DELETE n //", "=1+1"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(path, rows, encoding="utf-8", **options):
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, list(rows[0])[::-1], **options)
        writer.writeheader()
        writer.writerows(rows)


def test_hostile_text_stays_text_in_the_graph_and_in_the_sheets(workspace, write, name, tmp_path):
    model = CLINIC.read_text().replace("name: clinic", f"name: {name}").replace("GEN-1A", f'"{CYPHER}"')
    run = workspace.simulate(write(model))
    workspace.add_stakeholder(name, FORMULA, CYPHER)
    workspace.add_incident(name, CYPHER, [f"{CYPHER}.start.fails", FORMULA], note=FORMULA)

    workspace.export_questions(run, tmp_path / "q.xlsx", FORMULA)
    book = openpyxl.load_workbook(tmp_path / "q.xlsx")
    assert {cell.data_type for row in book.active for cell in row if cell.value} == {"s"}
    assert (book.active["E2"].value, CYPHER in book.active["A2"].value) == (FORMULA, True)
    book.active["C2"], book.active["D2"] = "Something is missing", FORMULA
    book.active["C3"], book.active["D3"] = "Don't know", f"{CYPHER}\nand a second line"
    book.save(tmp_path / "q.xlsx")
    workspace.import_answers(tmp_path / "q.xlsx")

    workspace.export_questions(run, tmp_path / "q.csv", FORMULA)
    rows = rows_of(tmp_path / "q.csv")
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))]
    save(tmp_path / "q.csv", [rows[0] | {"Answer": "nothing missing", "Note": CYPHER}])
    workspace.import_answers(tmp_path / "q.csv")

    query = "MATCH (:Model {name: $name})-->(a:Answer) RETURN a.by AS by, a.note AS note ORDER BY a.number"
    notes = [FORMULA, f"{CYPHER}\nand a second line", CYPHER]
    assert workspace.cypher(query, {"name": name}) == [{"by": FORMULA, "note": note} for note in notes]
    assert [(m.incident, m.reached, m.blocked_at) for m in run.check_incidents()] == [(CYPHER, 1, FORMULA)]


def test_a_sheet_reads_however_it_was_saved_and_only_once(workspace, clinic, tmp_path):
    path = tmp_path / "q.csv"
    asked = workspace.export_questions(workspace.simulate(clinic), path)
    rows = [row | {"Answer": " NOTHING missing ", "Note": "Café", "Mine": "x"} for row in rows_of(path)]
    save(path, rows, "utf-16", delimiter=";")
    assert [(a.question, a.note) for a in workspace.import_answers(path).answers] == [(q.id, "Café") for q in asked]
    again = workspace.import_answers(path)
    assert (again.answers, again.known) == ([], len(asked))


def test_a_sheet_with_a_wrong_row_stores_nothing(workspace, clinic, tmp_path):
    path = tmp_path / "q.csv"
    workspace.export_questions(workspace.simulate(clinic), path)
    first, second, third, *_ = rows_of(path)
    save(path, [first | {"Answer": "nothing"}, second | {"Answer": "yes"}, third | {"Answer": "nothing", "Id": ""}])
    with pytest.raises(InputError, match=r'(?s)q\.csv:3: an answer is .*"yes".*q\.csv:4: .*Id'):
        workspace.import_answers(path)
    assert workspace.answers(clinic) == []


@pytest.mark.parametrize(("file", "message"), [("q.xlsx", "cannot be read as a workbook"), ("q.csv", "headers")])
def test_another_file_is_refused(workspace, write, file, message):
    with pytest.raises(InputError, match=message):
        workspace.import_answers(write("a,b\n1,2\n", file))
