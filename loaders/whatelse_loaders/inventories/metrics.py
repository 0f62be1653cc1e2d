"""The metrics that every inventory gets."""

from collections.abc import Sequence

from whatelse.library.measures import is_essential
from whatelse.model.data import Data
from whatelse_loaders.inventories.register import Listed

MOST_CONSUMERS = 50
"""An inventory with more gets only the first two metrics, since each further one is stored with every step."""


def metrics(consumers: Sequence[Listed]) -> Data:
    """Return `unserved_kwh` where there are loads and `outage_hours`, and for a small site the other measures."""
    names = [each.name for each in consumers]
    by = [key for key in ("criticality", "building") if any(key in each.entry.properties for each in consumers)]
    found: Data = {}
    if any("load" in each.entry.parameters for each in consumers):
        found["unserved_kwh"] = {"measure": "unserved_energy", "of": names, "by": by}
    found["outage_hours"] = {"measure": "outage_time", "of": names, "by": by}
    if not 0 < len(consumers) <= MOST_CONSUMERS:
        return found
    if essential := [each.name for each in consumers if is_essential(each.entry.properties)]:
        found["essential_lost_hours"] = {"measure": "essential_function_lost", "of": essential}
        found["function_lost_hours"] = {"measure": "function_lost", "of": names}
    found["outages"] = {"measure": "outages", "of": names}
    # These two read all consumers at once, so they would join buildings that can otherwise be explored apart.
    if len(consumers) == 1 or _share_a_crew(consumers):
        found["longest_outage_hours"] = {"measure": "longest_outage", "of": names}
        found["recovery_hours"] = {"measure": "time_to_recover", "of": names}
    return found


def _share_a_crew(consumers: Sequence[Listed]) -> bool:
    return bool(set.intersection(*({crew.name for crew in each.ports.get("crew", ())} for each in consumers)))
