import csv
from functools import cache
from itertools import product
from math import exp, prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from samples import ROOT, public_data, setup
from whatelse import InputError
from whatelse.engine.explore import Plan
from whatelse.explain import asking
from whatelse.explain.condition import Condition
from whatelse.explain.cut_sets import CutSets
from whatelse.explain.graph import explored_graph
from whatelse.explain.importance import importance
from whatelse.explain.ladder import Ladder
from whatelse_loaders.open_psa import reading

EXAMPLE = ROOT / "examples/cooling.xml"


def ladder(model, end_state, scenario=None):
    chosen = setup(model, scenario)
    condition = Condition(asking.asked(chosen, end_state).when)
    return Ladder(explored_graph(chosen, Plan(), condition.columns), condition)


def tree(formula, more="", **chances):
    events = (f'<define-basic-event name="{name}">{value}</define-basic-event>' for name, value in chances.items())
    gate = f'<define-fault-tree name="t">\n<define-gate name="top">{formula}</define-gate></define-fault-tree>'
    return f"<opsa-mef>\n{gate}\n<model-data>{''.join(events)}</model-data>{more}</opsa-mef>"


def numbers(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def test_every_published_answer_comes_out_to_nine_digits():
    folder = public_data("open-psa")
    load = cache(lambda files: reading.load([folder / file for file in files.split(";")])[0])
    rows = list(csv.DictReader((folder / "answers.csv").read_text().splitlines()))
    assert len(rows) == 31
    for row in rows:
        model, birnbaum = load(row["files"]), row["kind"] == "birnbaum"
        rungs = ladder(model, "r1" if birnbaum else row["target"])
        measures = {each.element: each.birnbaum for each in importance(rungs, model)} if birnbaum else {}
        found = measures[row["target"]] if birnbaum else rungs.probability
        assert found == pytest.approx(float(row["exact_probability"]), rel=1e-10), row
        if row["minimal_cut_sets"]:
            assert len(CutSets(rungs).found) == int(row["minimal_cut_sets"]), row


def test_the_example_goes_through_the_graph_and_through_an_export(workspace, write, name):
    workspace.import_files(EXAMPLE, name=name)
    run = workspace.simulate(write(workspace.export(name)), scenario="loss_of_cooling")
    chances = {state.name: state.probability for state in run.risk().end_states}
    pumps = 0.001 + 0.999 * 0.02**2
    assert chances == pytest.approx({"cooled": 1 - pumps, "fed": 0.999 * 0.02**2 * 0.9, "overheats": 0.00103996})
    assert run.explain(when="overheats").cut_sets == (
        ("power.demand.fails",),
        ("mains_valve.demand.fails", "pump_a.demand.fails", "pump_b.demand.fails"),
    )


_GATES = {
    "and": all,
    "or": any,
    "nand": lambda values: not all(values),
    "nor": lambda values: not any(values),
    "xor": lambda values: sum(values) % 2 == 1,
    'atleast min="2"': lambda values: sum(values) >= 2,
    'cardinality min="1" max="2"': lambda values: 1 <= sum(values) <= 2,
}
_PAIRS = {"imply": lambda values: values[0] <= values[1], "iff": lambda values: values[0] == values[1]}
_CHANCES = {"a": 0.1, "b": 0.25, "c": 0.6, "d": 0.03}


def _gates(inner):
    many = st.tuples(st.sampled_from(list(_GATES)), st.lists(inner, min_size=2, max_size=4))
    return many | st.tuples(st.sampled_from(list(_PAIRS)), st.lists(inner, min_size=2, max_size=2))


@settings(max_examples=60)
@given(st.recursive(st.sampled_from(list(_CHANCES)), _gates, max_leaves=10))
def test_any_formula_has_the_probability_of_its_truth_table(tmp_path_factory, formula):
    def xml(node):
        if isinstance(node, str):
            return f'<event name="{node}"/>'
        return f"<{node[0]}>{''.join(map(xml, node[1]))}</{node[0].split()[0]}>"

    def holds(node, world):
        return world[node] if isinstance(node, str) else (_GATES | _PAIRS)[node[0]]([holds(n, world) for n in node[1]])

    path = tmp_path_factory.getbasetemp() / "formula.xml"
    path.write_text(tree(xml(formula), **{event: numbers(chance) for event, chance in _CHANCES.items()}))
    worlds = (dict(zip(_CHANCES, each, strict=True)) for each in product((False, True), repeat=4))
    exact = sum(prod(p if w[e] else 1 - p for e, p in _CHANCES.items()) for w in worlds if holds(formula, w))
    assert ladder(reading.load([path])[0], "top").probability == pytest.approx(exact)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (f"<exponential>{numbers(1e-4)}<system-mission-time/></exponential>", 1 - exp(-0.01)),
        (f"<Weibull>{numbers(200, 2, 20, 120)}</Weibull>", 1 - exp(-0.25)),
        (f"<GLM>{numbers(0.2, 0.01, 0.03, 25)}</GLM>", 0.25 - 0.05 * exp(-1)),
        (f"<periodic-test>{numbers(0.001, 30, 10, 75)}</periodic-test>", 1 - exp(-0.005)),
        (f"<div>{numbers(1, 4)}<beta-deviate>{numbers(1, 1)}</beta-deviate></div>", 0.5),
    ],
)
def test_a_probability_may_be_an_expression_at_the_files_own_mission_time(write, expression, value):
    hours = f'<model-data><define-parameter name="system-mission-time">{numbers(100)}</define-parameter></model-data>'
    model, _ = reading.load([write(tree('<event name="a"/>', hours, a=expression), "tree.xml")])
    assert model.elements["a"].parameters["probability"] == pytest.approx(value)


def test_names_that_a_model_cannot_use_are_changed_and_kept_apart(write):
    events = dict.fromkeys(["pump-1", "pump_1", "result", "2nd", "if"], numbers(0.5))
    formula = f"<and>{''.join(f'<event name={name!r}/>' for name in events)}</and>"
    model, warnings = reading.load([write(tree(formula, **events), "tree.xml")])
    assert ladder(model, "top").probability == 0.5**5
    assert [element.label for element in model.elements.values()][:5] == list(events)
    assert "pump-1 is pump_1" in warnings[0]


@pytest.mark.parametrize(
    ("head", "encoding", "warned"),
    [("", "utf-16", 0), ('\n<?xml version="1.0" encoding="ISO-8859-2"?>', "iso-8859-2", 0), ("", "cp1252", 1)],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, head, encoding, warned):
    path = tmp_path / "tree.xml"
    path.write_bytes((head + tree('<event name="Šroub"/>', Šroub=numbers(0.5))).encode(encoding))
    model, warnings = reading.load([path])
    assert (model.label("Šroub"), len(warnings)) == ("Šroub", warned)


_A = '<event name="a"/>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE x [<!ENTITY a "b">]>\n<opsa-mef/>', r":1: a DOCTYPE"),
        ("<opsa-mef>\n<define-gate></opsa-mef>", r":2: this is not well-formed XML"),
        ("<svg/>", "no Open-PSA file"),
        ("<opsa-mef/>", "has no gate"),
        (tree(_A, '<define-CCF-group name="pumps"/>', a=numbers(0.1)), r':4: <define-CCF-group name="pumps"> is not'),
        (tree(_A, a="<histogram/>"), "<histogram> is not supported"),
        (tree('<event name="pmup"/>', pump=numbers(0.1)), r':3: .*did you mean "pump"'),
        (tree(_A, a=numbers(1.5)), "1.5, which is no probability"),
        (tree(_A, a=numbers("0,1")), "which is no number"),
        (tree(_A, a=""), "exactly one expression"),
        (tree(_A, a=f"<div>{numbers(1, 0)}</div>"), "cannot be worked out"),
        (tree(f'<or>{_A}<gate name="top"/></or>', a=numbers(0.1)), "depends on itself"),
        (tree(_A, '<define-gate name="g"><gate name="g"/></define-gate>', a=numbers(0.1)), "depends on itself"),
        (tree(f'<atleast min="3">{_A}{_A}</atleast>', a=numbers(0.1)), "up to its 2 arguments"),
        (tree(_A, a=numbers(0.1), top=numbers(0.1)), "is already defined"),
        (tree("<not>" * 200 + _A + "</not>" * 200), "nested more than"),
        (EXAMPLE.read_text().replace("collect-formula", "set-house-event", 2), "<set-house-event> is not supported"),
    ],
    ids=lambda value: value[:24] if len(value) < 60 else "",
)
def test_what_is_wrong_or_not_supported_is_refused_by_name(write, text, message):
    with pytest.raises(InputError, match=message):
        reading.load([write(text, "tree.xml")])


def test_forks_with_numbers_must_add_up_to_one(write):
    def event_tree(second):
        paths = (
            f'<path state="{state}"><collect-expression>{numbers(chance)}</collect-expression>'
            f'<sequence name="{state}"/></path>'
            for state, chance in (("good", 0.7), ("bad", second))
        )
        return f"""<opsa-mef><define-initiating-event name="I" event-tree="T"/><define-event-tree name="T">
            <define-functional-event name="F"/><define-sequence name="good"/><define-sequence name="bad"/>
            <initial-state><fork functional-event="F">{"".join(paths)}</fork></initial-state>
            </define-event-tree></opsa-mef>"""

    assert ladder(reading.load([write(event_tree(0.3), "tree.xml")])[0], "bad").probability == 0.3
    with pytest.raises(InputError, match=r"add up to 0\.9"):
        reading.load([write(event_tree(0.2), "tree.xml")])
