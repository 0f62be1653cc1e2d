"""The adapter for a co-simulation FMU, of FMI 2 or 3."""

import shutil
from collections.abc import Iterator, Sequence
from typing import Any

import fmpy

from whatelse.errors import InputError, suggest
from whatelse.federates.protocol import (
    Change,
    Context,
    Federate,
    FederateError,
    Message,
    Traffic,
    next_step,
    output_name,
)
from whatelse.model.shapes import quote
from whatelse.model.values import Value

_START = "start_"


class Fmu(Federate):
    """It is always replayed: an FMU that says it can save may still restore only some of its state."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        context.takes("file", "step", _START)
        path, self._step = str(context.file("file")), context.number("step")
        description = fmpy.read_model_description(path)
        if description.coSimulation is None or description.fmiVersion.startswith("1"):
            raise InputError(f"{path} is not a co-simulation FMU of FMI 2 or 3")
        self._variables = {output_name("", each.name): each for each in description.modelVariables}
        self._folder, self._time = fmpy.extract(path), context.start
        self._third = description.fmiVersion.startswith("3")
        try:
            self._fmu = fmpy.instantiate_fmu(self._folder, description, "CoSimulation")
            self._initialise()
        except BaseException:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise

    def _initialise(self) -> None:
        for key, value in self.context.settings.items():
            if key.startswith(_START):
                self._set(key.removeprefix(_START), value)
        if self._third:
            self._fmu.enterInitializationMode(startTime=self._time)
        else:
            self._fmu.setupExperiment(startTime=self._time)
            self._fmu.enterInitializationMode()
        self._fmu.exitInitializationMode()

    def step(self, time: float, messages: Sequence[Change | Traffic]) -> Iterator[Message]:
        if time > self._time:
            self._fmu.doStep(self._time, time - self._time)
            self._time = time
        for message in messages:
            if isinstance(message, Traffic):
                raise FederateError("an FMU carries no traffic")
            self._set(output_name(message.thing, message.key), message.value)
        yield from (Change("", name, self._get(name)) for name in self.context.outputs)
        yield next_step(time, self.context.start, self._step)

    def close(self) -> None:
        try:
            self._fmu.terminate()
            self._fmu.freeInstance()
        finally:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _variable(self, name: str) -> tuple[Any, str]:
        """Return a variable's reference, and the type in the names of the functions that get and set it."""
        if name not in self._variables:
            raise InputError(f"its FMU has no variable {quote(name)}{suggest(name, self._variables)}")
        variable = self._variables[name]
        kind = ("Int64" if self._third else "Integer") if variable.type == "Enumeration" else variable.type
        return variable.valueReference, kind

    def _get(self, name: str) -> Value:
        reference, kind = self._variable(name)
        value = getattr(self._fmu, f"get{kind}")([reference])[0]
        return bool(value) if kind == "Boolean" else value.decode() if isinstance(value, bytes) else value

    def _set(self, name: str, value: Value) -> None:
        reference, kind = self._variable(name)
        if isinstance(value, str) != (kind == "String"):
            raise InputError(f"the variable {name} is of the type {kind}, and cannot be {quote(value)}")
        getattr(self._fmu, f"set{kind}")([reference], [int(value) if "Int" in kind else value])
