"""A server room that heats up, written three ways: `python room.py program`, `python room.py helics`, and an FMU."""

import os
import sys
import time as clock

from whatelse.federates import Change, Federate, TimeStep


def warmer(temperature, cooling, seconds):
    return temperature + seconds / 600 * ((18 if cooling else 60) - temperature) / 3


class Room(Federate):
    def __init__(self, context):
        super().__init__(context)
        self.state = [0, 20.0, True]

    def step(self, time, messages):
        before, temperature, cooling = self.state
        temperature = warmer(temperature, cooling, time - before)
        self.state = [time, temperature, messages[-1].value if messages else cooling]
        print("simulators do print")
        fault = self.context.settings.get("fault") if time >= 600 else None
        if fault == "crash":
            os._exit(7)
        if fault == "hang":
            clock.sleep(60)
        return [Change("", "temperature", temperature), TimeStep(0 if fault == "past" else (time // 600 + 1) * 600)]

    def save(self):
        return self.state if self.context.settings.get("saves") else None

    def restore(self, saved):
        self.state = saved


def join_helics():
    import helics

    info = helics.helicsCreateFederateInfo()
    helics.helicsFederateInfoLoadFromString(info, os.environ["WHATELSE_HELICS"])
    helics.helicsFederateInfoSetFlagOption(info, helics.HELICS_FLAG_UNINTERRUPTIBLE, True)
    room = helics.helicsCreateValueFederate("room", info)
    output, cooling = room.register_global_publication("temperature", "double"), room.register_subscription("cooling")
    room.enter_initializing_mode()
    output.publish(temperature := 20.0)
    room.enter_executing_mode()
    for time in range(600, 3601, 600):
        room.request_time(time)
        output.publish(temperature := warmer(temperature, cooling.double, 600))
    room.disconnect()


if __name__ == "__main__":
    if sys.argv[1] == "helics":
        join_helics()
    else:
        from whatelse.federates.host import serve

        serve(Room)
