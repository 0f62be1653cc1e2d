"""Finds an inventory's consumers and utilities, and says what is doubtful about its network of supply."""

from collections.abc import Mapping, Sequence

from whatelse.errors import some
from whatelse.library.assets import NEED, Asset
from whatelse.library.commodities import POWER
from whatelse.library.network import Network, wire
from whatelse_loaders.inventories.columns import Layout
from whatelse_loaders.inventories.headers import unit
from whatelse_loaders.inventories.ids import key_of, listed_in
from whatelse_loaders.inventories.notes import Notes
from whatelse_loaders.inventories.register import Listed
from whatelse_loaders.quantities import is_nothing

_NO_FEEDS = (
    "The inventory says nothing of what feeds what, so no failure can spread from one asset to another. To add that, "
    'give it a column "Fed From", or import it together with a second table that has the columns "Tag" and '
    '"Fed From" (and "Load (kW)", if you know it), with a row for each asset that matters'
)


def note_unread_columns(layouts: Sequence[Layout], listed: Sequence[Listed], notes: Notes) -> None:
    """Point out each column without a role that mostly names other assets, or that could hold the loads."""
    keys = {key_of(each.entry.id) for each in listed if not each.entry.id.isdigit()}
    has_loads = any("load" in layout.roles for layout in layouts)
    for layout in (each for each in layouts if "id" in each.roles and not each.holds):
        ids = layout.table.column(layout.roles["id"][0].place)
        for column in layout.others():
            cells = [
                pair for pair in zip(layout.table.column(column.place), ids, strict=True) if not is_nothing(pair[0])
            ]
            naming = sum(cell != own and not keys.isdisjoint(map(key_of, listed_in(cell))) for cell, own in cells[:500])
            if 2 * naming > len(cells[:500]):
                flags = " ".join(f'--column "fed_from={c.header}"' for c in (*layout.roles.get("fed_from", ()), column))
                needed = f'if they are needed as well, use --column "needs={column.header}"'
                advice = f"{needed}, and if they stand in for the other feeders, {flags}"
                notes.warn(layout.top, f'the column "{column.header}" names assets, but is ignored; {advice}')
            elif not has_loads and unit(column.header, "load"):
                advice = f'if it holds loads and not ratings, use --column "load={column.header}"'
                notes.warn(layout.top, f'the column "{column.header}" is ignored; {advice}')


def consumers(equipment: Sequence[Listed], network: Network, two_way: bool, notes: Notes) -> list[Listed]:
    """Return the assets with a load or, where none has one, those that feed nothing."""
    if loaded := [each for each in equipment if "load" in each.entry.parameters]:
        if summed := [
            each for each in loaded if each.type.role in ("carrier", "store") and network.downstream[each.name]
        ]:
            _assume(notes, summed, "These feed others and have a load too, which counts on top of theirs; is it a sum?")
        if odd := [each for each in loaded if each.type.role in ("source", "standby")]:
            _assume(notes, odd, "These supply power but have a load, so they count as consumers; is it their rating?")
        if unrated := [
            each for each in equipment if each.type.role == "consumer" and "load" not in each.entry.parameters
        ]:
            _assume(notes, unrated, "These have no load, so their outages are not counted")
        return loaded
    feeders = {feeder.name for each in equipment for feeder, _ in each.feeds}
    found = [each for each in equipment if not (network.downstream[each.name] if two_way else each.name in feeders)]
    _assume(notes, found, "No loads are given, so the consumers are the assets that feed nothing")
    return found


def utilities(equipment: Sequence[Listed], network: Network, notes: Notes) -> list[str]:
    """Return the sources of power that `utility_outage` takes away."""
    sources = [
        each for each in equipment if each.name in network.sources and each.type.role not in ("standby", "store")
    ]
    unsaid = [each for each in sources if each.type.role not in ("source", "need")]
    _assume(notes, unsaid, "Nothing feeds these, so they are sources that work until they fail")
    found = [
        each.name for each in sources if POWER in (network.gives.get(each.name, set()) - {NEED} or each.type.gives)
    ]
    if not found:
        notes.warn(
            equipment[0].entry.spot, "no asset is a utility supply of power, so nothing is lost in utility_outage"
        )
    return found


def note_doubts(
    listed: Mapping[str, Listed], assets: Mapping[str, Asset], network: Network, two_way: bool, notes: Notes
) -> None:
    """Say where the network may not be what its author meant."""
    if not any(each.feeds for each in listed.values()):
        notes.stress(next(iter(listed.values())).entry.spot, _NO_FEEDS)
    prime = [each for name, each in listed.items() if name in network.prime]
    _assume(
        notes, prime, "Nothing downstream of these has another feed, so they supply from the start, with no time limit"
    )
    idle = {name for names in network.standby.values() for name in names} - network.working
    waiting = list(idle)
    for name in waiting:
        waiting += (new := set(network.downstream[name]) - network.working - idle)
        idle |= new
    cut_off = [listed[name] for name in network.feeders if name not in network.working and name not in idle]
    if cut_off:
        share = f"{len(cut_off):,} of the {len(network.feeders):,} assets"
        share = f"Most of the inventory, {share}, is" if 2 * len(cut_off) > len(network.feeders) else f"{share} are"
        linked = {each.name for each in cut_off if each.feeds or network.downstream[each.name]}
        reached = len(wire(assets, True).working & linked) if linked and not two_way else 0
        advice = f" (--two-way would reach {reached:,} of them)" if reached else ""
        names = some([each.entry.id for each in cut_off])
        say = notes.stress if reached else notes.assume
        say(cut_off[0].entry.spot, f"{share} cut off from every source as written{advice}: {names}")
    on_standby = [each for name, each in listed.items() if name in idle and "load" in each.entry.parameters]
    _assume(notes, on_standby, "These are fed only by standby supply, so they count as unserved until it starts")


def _assume(notes: Notes, about: Sequence[Listed], message: str) -> None:
    if about:
        notes.assume(about[0].entry.spot, f"{message}: {some([each.entry.id for each in about])}")
