import pytest

import samples
from samples import INVENTORY
from whatelse.explain.distribution import Level
from whatelse.report import exceedance
from whatelse.views import curves, sentences


def test_the_report_shows_every_section_loads_nothing_and_keeps_labels_as_text(workspace, browser, write, tmp_path):
    label = "<img src=x onerror=alert(1)>"
    run = workspace.simulate(write(INVENTORY.replace("GEN-1", label), "site.csv"))
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address := run.report(tmp_path / "report.html").as_uri())
    assert requests == [address]
    assert page.locator("img, script").count() == 0
    assert "At worst it is 950 kWh" in page.inner_text("#findings")
    assert f"{label} fails to start" in page.inner_text(".tree")
    assert page.locator(".curve").count() == 2
    assert page.locator(".network rect").count() == 5
    assert page.locator("h3").count() == 8
    assert "start_time is 10s" in page.inner_text("main")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_findings_come_first_and_each_link_opens_the_timeline_that_shows_it(workspace, browser, write, name, tmp_path):
    run, page = workspace.simulate(write(INVENTORY, f"{name}.csv")), browser.new_page()
    page.goto(run.report(tmp_path / "report.html").as_uri())
    assert page.locator("h2").all_inner_texts()[:3] == ["What it takes", "When it is too late", "How likely it is"]
    assert "is above 0 kWh is 1.5%" in page.inner_text("#end-states")
    for link in page.locator("main a:not(.close)").all():
        assert page.locator(f'[id="{link.get_attribute("href")[1:]}"]').count() == 1
    page.locator("#findings li", has_text="single points of failure").locator("a").click()
    assert page.locator(".story:visible .deviation").all_inner_texts() == ["0 s\tGEN-1 fails to start"]
    page.locator(".story:visible .close").click()
    assert page.locator(".story:visible").count() == 0


def test_the_chance_of_ending_worse_is_drawn_in_steps_on_a_scale_of_powers_of_ten():
    levels = [Level(0, 0.9, 0.1, 0.1), Level(10, 0.099, 0.001, 0.001), Level(40, 0.001, 0, 0)]
    chart = exceedance.exceedance(levels, more_is_worse=True)
    assert [text for _, text in chart.chances] == ["0.1%", "1%", "10%"]
    assert chart.low == chart.high == "0.0,0.0 155.0,0.0 155.0,200.0 620.0,200.0"


@pytest.mark.parametrize(
    ("seconds", "text"), [(0, "0 s"), (0.25, "0.25 s"), (900, "15 min"), (7_510, "2 h 5 min"), (259_200, "3 d")]
)
def test_a_length_of_time_reads_as_people_say_it(seconds, text):
    assert sentences.duration(seconds) == text


def test_a_recovery_curve_is_zoomed_only_once_everything_has_recovered(write):
    def last_time(inventory):
        chosen = samples.setup(write(inventory, "site.csv"))
        return curves.curves(chosen.model, "unserved_kwh", samples.every_timeline(chosen), 0)[0].times[-1]

    assert last_time(INVENTORY) == "24 h"
    repaired = INVENTORY.replace("Criticality", "Repair Time").replace("critical", "").replace("Plant,", "Plant,1h")
    assert last_time(repaired) == "4 h"  # two repairs of an hour, one after the other
