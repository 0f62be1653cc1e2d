"""Outside simulators, and the protocol that they speak. These names are what a new federate is written with."""

from whatelse.federates.protocol import Change, Context, Federate, FederateError, Message, TimeStep, Traffic

__all__ = ["Change", "Context", "Federate", "FederateError", "Message", "TimeStep", "Traffic"]
