import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import samples
import whatelse
from samples import CASES, CLINIC
from whatelse import InputError
from whatelse.model import document
from whatelse.model.data import to_data
from whatelse.model.writing import to_yaml

TEXT = CLINIC.read_text()


def problems(path):
    with pytest.raises(InputError) as caught:
        whatelse.check(path)
    return caught.value.problems


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("probability: 0.01", "probabilty: 0.01", 'unknown key "probabilty"; did you mean "probability"?'),
        ("label: GEN-1A", "states: {}", 'the key "states" is repeated'),
        ("prompt: ups.run_flat", "prompt: ups.runflat", 'no prompt "ups.runflat"; did you mean "ups.run_flat"?'),
        ("probability: 0.01", "probability: 1.5", '"1.5" is not a probability'),
        ("after: 10s", "after: -10s", "is negative"),
        ("after: 10s", "after: 2 ** 9", "raises to a power"),
        ("after: 10s", "after: \"open('x')\"", "calls open(), which is not allowed"),
        ("after: 10s", "after: ups.battery.__class__", "reads the attribute .__class__"),
        ("after: 10s", "after: 5min + 1", "write minutes(5)"),
        ("set: {running: true}", "set: {running: started}", "if you mean text, it needs quotes"),
        ("set: {running: true}", "set: {ups.supplying: true}", "only its own element's states"),
        ("unserved_kwh:", "time:", "clashes with a property"),
        ("0 if ups.supplying else 40", "now", "an integral may not"),
    ],
)
def test_a_mistake_is_named_with_its_line(write, old, new, said):
    assert old in TEXT
    (found,) = problems(write(TEXT.replace(old, new)))
    line = TEXT[: TEXT.index(old)].count("\n") + 1
    assert said in found.message
    assert found.line == line + ("repeated" in said)


def test_all_mistakes_are_reported_at_once(write):
    found = problems(
        write("""whatelse: 1
elements:
  a: {states: {x: 1}, colour: red}
  b:
    prompts:
      empty: {}
      reads: {outcomes: {o: {when: a.x}}}
      odds: {outcomes: {one: {probability: 0.7}, two: {probability: 0.6}}}
""")
    )
    assert [problem.line for problem in found] == [3, 6, 7, 8]
    assert "b.empty: this prompt has no outcome" in found[1].message
    assert "no dependency between b and a" in found[2].message
    assert "add up to 1.3" in found[3].message


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("whatelse: 1\nname: " + "[" * 5_000, "nested more than 32 deep"),
        ('{"whatelse": 1, "name": ' + "[" * 50_000 + "]" * 50_000 + "}", "nested more than 32 deep"),
        ("a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)), "aliases repeat"),
        ("whatelse: 1\nname: !!python/name:os.system ''", "is not allowed"),
        ("whatelse: 2", "the only format"),
        ("", "not a model"),
    ],
    ids=["yaml", "json", "aliases", "tag", "format", "empty"],
)
def test_a_file_outside_the_format_or_its_limits_is_refused(write, text, said):
    assert said in problems(write(text))[0].message


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "large.yaml").open("wb") as file:
        file.truncate(document.LARGEST_FILE + 1)
    assert "size limit is 100 MB" in problems(tmp_path / "large.yaml")[0].message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = TEXT.replace("GEN-1A", "Gén-1A")
    (tmp_path / "saved.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert samples.model_of(tmp_path / "saved.yaml") == samples.model_of(text)


def test_on_and_no_are_text():
    model = samples.model_of("whatelse: 1\nelements: {no: {label: 007, states: {on: no}}}")
    assert (model.elements["no"].label, model.elements["no"].states) == ("007", {"on": "no"})


@given(st.text(max_size=30))
def test_any_label_is_written_and_read_back_unchanged(label):
    model = samples.model_of({"whatelse": 1, "elements": {"a": {"label": label, "states": {"s": label}}}})
    assert samples.model_of(to_yaml(to_data(model))) == model


def test_the_published_schema_takes_the_cases_and_refuses_a_wrong_key():
    schema = whatelse.json_schema()
    validator = jsonschema.Draft202012Validator(schema)
    assert all(validator.is_valid(document.read_document(file).data) for file in sorted(CASES.glob("*.*"))[:8])
    assert not validator.is_valid({"whatelse": 1, "elements": {"a": {"state": {}}}})


def test_no_break_spaces_from_a_pasted_page_read_as_spaces():
    assert samples.model_of(TEXT.replace(": ", ":\xa0").replace("\n  ", "\n\xa0\xa0")) == samples.model_of(TEXT)


@pytest.mark.parametrize("text", ["Site\u00a0A", "東京\u3000病院", "می\u200cشود"])
def test_a_name_may_hold_any_kind_of_space_and_joiners(text):
    data = {"whatelse": 1, "name": text, "elements": {"a": {"properties": {text: 1}}}}
    model = samples.model_of(to_yaml(to_data(samples.model_of(data))))
    assert (model.name, list(model.elements["a"].properties)) == (text, [text])
    with pytest.raises(InputError, match="cannot name a model"):
        samples.model_of(data | {"name": text + "\u202e"})
