"""Models to sample, without a database."""

import pytest

from samples import ROOT, setup


@pytest.fixture
def example(write):
    """Returns the setup of an example, with some of its text replaced, added or cut off."""

    def read(name, *, changed=None, added="", before=None, **values):
        text = (ROOT / f"examples/sampling/{name}.yaml").read_text()
        for old, new in (changed or {}).items():
            assert old in text
            text = text.replace(old, new)
        return setup(write((text.partition(before)[0] if before else text) + added), **values)

    return read
