"""A packet network, as a federate in its own process. It needs nothing of whatelse but the protocol.

Six routers stand in a ring with two chords. A message is stored and forwarded along the shortest path that is up,
waits its turn at each link, and is lost if there is no path or its router is down.
"""

import heapq
import json
import sys
from itertools import count

ROUTERS = 6
LINKS = [*((n, (n + 1) % ROUTERS) for n in range(ROUTERS)), (0, 3), (1, 4)]
BYTES_A_SECOND, LATENCY = 125_000, 0.005


def router_of(host):
    """The dispatcher is at router 0, the centres at 1, 3 and 5, and the wounded at each in turn."""
    kind, _, number = host.partition("_")
    return {"dispatcher": 0, "centre": 2 * int(number or 0) + 1}.get(kind, int(number or 0) % ROUTERS)


class Network:
    def __init__(self):
        self.down, self.free_at, self.travelling, self.order, self.lost = set(), {}, [], count(), 0

    def next_hop(self, here, goal):
        toward, ring = {goal: goal}, [goal] * (f"router_{goal}" not in self.down)
        for router in ring:
            for number, ends in enumerate(LINKS):
                other = sum(ends) - router
                if router in ends and other not in toward and not {f"link_{number}", f"router_{other}"} & self.down:
                    toward[other] = router
                    ring.append(other)
        return toward.get(here)

    def arrive(self, time, here, message):
        goal = router_of(message["target"])
        if f"router_{here}" in self.down or (hop := self.next_hop(here, goal)) is None:
            self.lost += 1
        elif here == goal:
            yield message | {"time": time}
        else:
            sent = max(time, self.free_at.get((here, hop), time)) + message["size"] / BYTES_A_SECOND
            self.free_at[here, hop] = sent
            heapq.heappush(self.travelling, (round(sent + LATENCY, 3), next(self.order), hop, message))

    def step(self, time, inputs):
        while self.travelling and self.travelling[0][0] <= time:
            due, _, here, message = heapq.heappop(self.travelling)
            yield from self.arrive(due, here, message)
        for message in inputs:
            if message["type"] == "traffic":
                yield from self.arrive(time, router_of(message["source"]), message)
            else:
                (self.down.discard if message["value"] else self.down.add)(message["thing"])
        yield {"type": "change", "key": "lost", "value": self.lost}
        if self.travelling:
            yield {"type": "time", "time": self.travelling[0][0]}


def main():
    network, inputs = Network(), []
    for request in map(json.loads, sys.stdin):
        if request["type"] == "start":
            network = Network()
            print(json.dumps({"type": "ready", "restarts": True}), flush=True)
        elif request["type"] == "time":
            print(*map(json.dumps, [*network.step(request["time"], inputs), {"type": "done"}]), sep="\n", flush=True)
            inputs = []
        else:
            inputs.append(request)


if __name__ == "__main__":
    main()
