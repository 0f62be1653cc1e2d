"""The HELICS adapter: a federation of two, whose other federate is a program that the operator has allowed."""

import os
import secrets
import subprocess
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import helics

from whatelse.errors import InputError, suggest
from whatelse.federates.protocol import Change, Context, Federate, Message, Traffic, next_step, output_name
from whatelse.model.shapes import quote

_INPUT, _OUTPUT = "input_", "output_"


class HelicsBridge(Federate):
    """The federation lives in shared memory, so it opens no socket. HELICS cannot save, so it is replayed."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        context.takes("program", "step", _INPUT, _OUTPUT)
        command, settings, self._step = context.program("program"), context.settings, context.number("step")
        self._name = name = f"whatelse{secrets.token_hex(6)}"
        joining = f"--coretype=ipc --broker_address={name} --local_interface={name}"
        self._broker = helics.helicsCreateBroker("ipc", name, f"--federates=2 --local_interface={name}")
        environment = os.environ | {"WHATELSE_HELICS": f"{joining}other"}
        self._program = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL)
        self._closing, self._time = False, context.start
        threading.Thread(target=self._watch, daemon=True).start()
        info = helics.helicsCreateFederateInfo()
        helics.helicsFederateInfoLoadFromString(info, f"{joining}own")
        # It is granted a time only once the other has dealt with that time, so what it reads never depends on a race.
        for flag in (helics.HELICS_FLAG_UNINTERRUPTIBLE, helics.HELICS_FLAG_WAIT_FOR_CURRENT_TIME_UPDATE):
            helics.helicsFederateInfoSetFlagOption(info, flag, True)
        self._own = own = helics.helicsCreateValueFederate("whatelse", info)
        first = {key.removeprefix(_INPUT): value for key, value in settings.items() if key.startswith(_INPUT)}
        self._inputs = {key: own.register_global_publication(key, "double") for key in first}
        self._outputs = {
            key: own.register_subscription(str(settings.get(_OUTPUT + key, key))) for key in context.outputs
        }
        helics.helicsFederateEnterInitializingMode(own)
        for key, value in first.items():
            self._publish(Change("", key, value))
        helics.helicsFederateEnterExecutingMode(own)
        for key, subscription in self._outputs.items():
            if not helics.helicsInputGetPublicationType(subscription):
                self.close()
                raise InputError(f"its program publishes nothing for the output {key}")

    def step(self, time: float, messages: Sequence[Change | Traffic]) -> Iterator[Message]:
        if time > self._time:
            helics.helicsFederateRequestTime(self._own, time - self.context.start)
            self._time = time
        for message in messages:
            self._publish(message)
        yield from (Change("", key, helics.helicsInputGetDouble(each)) for key, each in self._outputs.items())
        yield next_step(time, self.context.start, self._step)

    def close(self) -> None:
        self._closing = True
        helics.helicsFederateDisconnect(self._own)
        with suppress(subprocess.TimeoutExpired):
            self._program.wait(1)
        self._program.kill()
        helics.helicsFederateFree(self._own)
        helics.helicsBrokerDisconnect(self._broker)
        helics.helicsBrokerFree(self._broker)
        self._sweep_up()

    def _publish(self, message: Change | Traffic) -> None:
        if isinstance(message, Traffic) or isinstance(message.value, str):
            raise InputError("the HELICS adapter exchanges only numbers and booleans")
        if (key := output_name(message.thing, message.key)) not in self._inputs:
            raise InputError(f'it has no setting "{_INPUT}{key}", so no input {quote(key)}{suggest(key, self._inputs)}')
        helics.helicsPublicationPublishDouble(self._inputs[key], float(message.value))

    def _watch(self) -> None:
        """HELICS would wait for ever for a federate that has died, and cannot be interrupted."""
        if (status := self._program.wait()) and not self._closing:
            self._sweep_up()
            os._exit(status if status > 0 else 128 - status)

    def _sweep_up(self) -> None:
        """A member that is ended leaves its queue behind."""
        for queue in Path("/dev/shm").glob(f"{self._name}*"):
            queue.unlink(missing_ok=True)
