"""Works out the numbers in Open-PSA files. A distribution stands for its mean."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce

from whatelse_loaders.open_psa.names import Definition, Definitions
from whatelse_loaders.open_psa.tags import Tag

MISSION_HOURS = 8_760.0


def _exponential(rate: float, time: float) -> float:
    return -math.expm1(-rate * time)


def _repairable(on_demand: float, rate: float, repair: float, time: float) -> float:
    settled = rate / (rate + repair) if rate else 0.0
    return on_demand + (settled - on_demand) * _exponential(rate + repair, time)


def _weibull(scale: float, shape: float, shift: float, time: float) -> float:
    return _exponential(1.0, math.pow(max(time - shift, 0.0) / scale, shape))


def _tested(rate: float, interval: float, first: float, time: float) -> float:
    """Each test finds and repairs a fault at once. At the instant of a test, this is the value just before it."""
    return _exponential(rate, time if time <= first else (time - first) % interval or interval)


def _chain(step: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda *values: reduce(step, values)


_ANY = 0
_DEVIATES: dict[tuple[str, int], Callable[..., float]] = {
    ("uniform-deviate", 2): lambda low, high: (low + high) / 2,
    ("normal-deviate", 2): lambda mean, deviation: mean,
    ("lognormal-deviate", 3): lambda mean, error_factor, level: mean,
    ("lognormal-deviate", 2): lambda mu, sigma: math.exp(mu + sigma * sigma / 2),
    ("gamma-deviate", 2): lambda shape, scale: shape * scale,
    ("beta-deviate", 2): lambda alpha, beta: alpha / (alpha + beta),
}
_FUNCTIONS: dict[tuple[str, int], Callable[..., float]] = {
    ("exponential", 2): _exponential,
    ("GLM", 4): _repairable,
    ("Weibull", 4): _weibull,
    ("periodic-test", 4): _tested,
    ("neg", 1): operator.neg,
    ("abs", 1): abs,
    ("pow", 2): math.pow,
    ("min", _ANY): _chain(min),
    ("max", _ANY): _chain(max),
    ("mean", _ANY): lambda *values: math.fsum(values) / len(values),
    ("div", _ANY): _chain(operator.truediv),
    **{(name, _ANY): _chain(getattr(operator, name)) for name in ("add", "sub", "mul")},
    **{(name, 1): getattr(math, name) for name in ("exp", "log", "log10", "sqrt", "ceil", "floor")},
    **_DEVIATES,
}


class Numbers:
    """Evaluates expressions, and keeps in `assumed` what it took for granted."""

    def __init__(self, definitions: Definitions) -> None:
        self.assumed: dict[str, None] = {}
        self._definitions = definitions
        self._known: dict[Definition, float | None] = {}

    def probability(self, holder: Tag, scope: Sequence[str]) -> float:
        """Return the probability that a tag holds."""
        value = self._value(holder.only_child("expression for its probability"), scope)
        return value if 0 <= value <= 1 else holder.fail(f"comes to {value:g}, which is no probability; use 0 to 1")

    def _value(self, tag: Tag, scope: Sequence[str]) -> float:
        if tag.kind in ("float", "int"):
            return number(tag, "value")
        if tag.kind == "parameter":
            return self._parameter(self._definitions.find(tag, scope))
        if tag.kind == "system-mission-time":
            return self._mission_time()
        function = _FUNCTIONS.get((tag.kind, len(tag.children))) or _FUNCTIONS.get((tag.kind, _ANY))
        if function is None or not tag.children:
            known = any(kind == tag.kind for kind, _ in _FUNCTIONS)
            tag.fail(f"with {len(tag.children)} arguments is not supported" if known else "is not supported")
        if (tag.kind, len(tag.children)) in _DEVIATES:
            self.assumed[f"Each <{tag.kind}> is taken at its mean."] = None
        values = [self._value(child, scope) for child in tag.children]
        try:
            return float(function(*values))
        except (ArithmeticError, ValueError) as error:
            tag.fail(f"cannot be worked out for {', '.join(f'{value:g}' for value in values)}: {error}")

    def _parameter(self, parameter: Definition) -> float:
        if parameter not in self._known:
            self._known[parameter] = None
            self._known[parameter] = self._value(parameter.tag.only_child("expression"), parameter.scope)
        value = self._known[parameter]
        return parameter.tag.fail("is defined by itself") if value is None else value

    def _mission_time(self) -> float:
        if given := self._definitions.get("parameter", "system-mission-time"):
            return self._parameter(given)
        advice = 'to change it, define a parameter named "system-mission-time"'
        self.assumed[f"The mission time is {MISSION_HOURS:,.0f} hours; {advice}."] = None
        return MISSION_HOURS


def number(tag: Tag, attribute: str) -> float:
    """Return the number in an attribute."""
    try:
        value = float(tag[attribute])
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        tag.fail(f'has {attribute}="{tag[attribute][:60]}", which is no number; write one such as 0.01 or 1e-6')
    return value
