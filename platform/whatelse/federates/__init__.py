"""Flow networks and outside simulators, behind one protocol. These names are what a new federate is written with."""

from whatelse.federates.protocol import Change, Context, Federate, FederateError, Message, TimeStep, Traffic

__all__ = ["Change", "Context", "Federate", "FederateError", "Message", "TimeStep", "Traffic"]
