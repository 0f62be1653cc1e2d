import runpy

import samples
from whatelse.library import form_keys, measures


def test_the_tables_of_the_library_page_are_current():
    script = runpy.run_path(str(samples.ROOT / "scripts/library_tables.py"))
    page = script["PAGE"].read_text(encoding="utf-8")
    assert "| `generator` | `start_time` | 10s |" in page
    assert script["with_tables"](page) == page, "run python scripts/library_tables.py"


def test_the_schema_offers_the_measures_that_there_are():
    assert list(form_keys.MEASURES) == list(measures.MEASURES)
