import pytest

from samples import INVENTORY
from whatelse import InputError
from whatelse.api.files import load
from whatelse.model.spelling import doubt, fitted


@pytest.fixture
def model(write):
    return load([write(INVENTORY, "site.csv")]).model


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("gen_1.fails_to_start", "5%", 0.05),
        ("gen_1.fails_to_start", "0,005", 0.005),
        ("freezers.load", "9,5 kW", 9.5),
        ("ups_1.runtime", "10 Minutes", "10min"),
        ("ups_1.runtime", "1 hr 30 min", "90min"),
        ("ups_1.runtime", "1.5h", "1.5h"),
        ("duration", 3600, 3600),
        ("gen_1.failed", "yes", True),
    ],
)
def test_a_value_may_be_typed_as_people_write_it(model, name, typed, meant):
    assert fitted(model, name, typed) == meant


@pytest.mark.parametrize(
    ("name", "typed", "said"),
    [
        ("gen_1.fails_to_start", 5, "is a probability"),
        ("freezers.load", "1,200", "takes a number"),
        ("ups_1.runtime", "9 kW", "takes a number, or a duration"),
        ("ups_1.runtime", "10 months", "takes a number, or a duration"),
        ("gen_1.failed", "maybe", "true or false"),
    ],
)
def test_a_value_that_cannot_fit_is_refused(model, name, typed, said):
    with pytest.raises(InputError, match=said):
        fitted(model, name, typed)


def test_a_bare_number_for_a_duration_raises_a_doubt(model):
    assert "72 is taken as seconds" in doubt(model, "duration", 72)
    assert [doubt(model, "duration", "72h"), doubt(model, "freezers.load", 72)] == [None, None]
