"""Networks with capacity: what they carry, which assets matter most, and where an area event would be worst."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from whatelse.api import options
from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.api.table import Table
from whatelse.errors import InputError
from whatelse.model.definition import Scenario
from whatelse.model.lookup import find
from whatelse.model.values import Value, plain
from whatelse.networks import areas, sweep
from whatelse.networks.trials import Trials
from whatelse.whole_file import write_page

if TYPE_CHECKING:
    from whatelse.networks.flows import Flow

_CALM = "no_scenario"


@dataclass(frozen=True)
class RankedAsset:
    """What is lost when one asset fails: by the metric asked for, or else the networks' mean share of service."""

    name: str
    label: str
    loss: float
    metrics: Mapping[str, float]


class Networks(Connection):
    """Each of these follows only expected timelines, and stores nothing. With no `scenario`, nothing else happens."""

    def flows(
        self,
        model: FileName,
        *,
        fail: str | Sequence[str] = (),
        scenario: str | None = None,
        set: Mapping[str, Value] | None = None,
    ) -> "Table[Flow]":
        """List what each node and edge carries at the end, after those in `fail` have failed at the start."""
        from whatelse.networks.flows import flows_of

        with self._trials(model, scenario, set, None) as trials:
            read = trials.setup.model
            if not trials.networks:
                raise InputError(f"{read.name} has no flow network")
            trials.loss([find(read, name, read.assets, "asset") for name in options.as_list(fail)])
            return Table(flow for network in trials.networks for flow in flows_of(trials.world, network))

    def rank_assets(
        self,
        model: FileName,
        *,
        top: int | None = 10,
        metric: str | None = None,
        scenario: str | None = None,
        set: Mapping[str, Value] | None = None,
    ) -> Table[RankedAsset]:
        """Let each asset fail alone, and list those that cost the most. With `top=None`, list all."""
        options.at_least(1, top, "--top")
        with self._trials(model, scenario, set, metric) as trials:
            self._progress.stage("Trying each failure", len(trials.setup.model.assets))
            found = []
            for name in trials.setup.model.assets:
                lost = trials.loss([name])
                found.append(RankedAsset(name, trials.setup.model.label(name), lost.loss, lost.metrics))
                self._progress.advance(1)
        return Table(sorted(found, key=lambda asset: -asset.loss)[:top])

    def sweep(
        self,
        model: FileName,
        *,
        radius: float | str,
        spacing: float | str | None = None,
        top: int | None = 10,
        map: FileName | None = None,
        metric: str | None = None,
        scenario: str | None = None,
        set: Mapping[str, Value] | None = None,
    ) -> Table[sweep.Hit]:
        """Move a circle over the site and list the worst places that do not overlap; with `top=None`, all places.

        All that the circle touches fails. `spacing` is half the radius by default, and `map` is an HTML file to write.
        """
        options.at_least(1, top, "--top")
        size = _length(radius, "--radius")
        step = size / 2 if spacing is None else _length(spacing, "--spacing")
        with self._trials(model, scenario, set, metric) as trials:
            swept = sweep.sweep(trials, size, step, self._progress)
        if map is not None:
            from whatelse.networks.sweep_map import render

            write_page(Path(map).expanduser(), render(trials.setup.model, swept, swept.worst(top or 10)))
        return Table(swept.hits if top is None else swept.worst(top))

    @contextmanager
    def _trials(
        self, model: FileName, scenario: str | None, values: Mapping[str, Value] | None, metric: str | None
    ) -> Iterator[Trials]:
        read = self._model(self._version(model)[0])
        if scenario is None:
            timed = not isinstance(plain(read.parameters.get("duration", "")), str)
            read = replace(read, scenarios={_CALM: Scenario(until="duration" if timed else "24h")})
        with closing(Trials(self._setup(read, scenario, options.Changes(values or {})), metric)) as trials:
            yield trials


def _length(written: float | str, flag: str) -> float:
    if (length := areas.length_of(written)) is None:
        raise InputError(f'{flag} takes a length above 0, such as 250, 250m or 3km, not "{written}"')
    return length
