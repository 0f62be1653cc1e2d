"""Why does an epidemic among agents on a torus part from the SEIR equations? After Gore and Reynolds (2008).

The paper leaves out the agents' rules and the unit of its rate. Here 1,000 agents each go to a random place twice a
day, an infectious one may stay at home, and the rate is the new infections of one infectious agent in ten days.
"""

import numpy
from scipy.integrate import odeint
from scipy.spatial import KDTree

import whatelse

PEOPLE, FIRST_CASES, RADIUS, DAYS, STEP, RATE = 1_000, 20, 2.0, 100, 0.5, 8.0
FACTORS = {
    "width": (40, 110),
    "height": (40, 110),
    "chance": (0.1, 0.45),
    "stays_home": (0.0, 0.5),
    "days_exposed": (6.0, 8.0),
    "days_infectious": (9.0, 11.0),
}


def equations(days_exposed: float, days_infectious: float) -> numpy.ndarray:
    """Return the shares that are susceptible, exposed, infectious and removed, at each step."""

    def change(shares: numpy.ndarray, _: float) -> list[float]:
        flows = RATE / 10 * shares[0] * shares[2], shares[1] / days_exposed, shares[2] / days_infectious
        return [-flows[0], flows[0] - flows[1], flows[1] - flows[2], flows[2]]

    return odeint(change, [1 - FIRST_CASES / PEOPLE, 0, FIRST_CASES / PEOPLE, 0], numpy.arange(0, DAYS, STEP))


def agents(
    width: float, height: float, chance: float, stays_home: float, days_exposed: float, days_infectious: float
) -> dict[str, float]:
    """Return the rate of infection, and the gap to the equations: the median curve's, in percent of the people."""
    random, size = numpy.random.default_rng(round(width * height * 1e6)), numpy.array([width, height])
    homes, stage = random.random((PEOPLE, 2)) * size, numpy.where(numpy.arange(PEOPLE) < FIRST_CASES, 2, 0)
    curves, infections, exposure = [], 0, 0.0
    for _ in range(round(DAYS / STEP)):
        curves.append(numpy.bincount(stage, minlength=4) / PEOPLE)
        well, ill = numpy.flatnonzero(stage == 0), numpy.flatnonzero(stage == 2)
        odds = numpy.array([0, STEP / days_exposed, STEP / days_infectious, 0])[stage]
        if len(well) and len(ill):
            places = random.random((PEOPLE, 2)) * size
            places[ill] = numpy.where(random.random((len(ill), 1)) < stays_home, homes[ill], places[ill])
            met = KDTree(places[ill], boxsize=size).query_ball_point(places[well], RADIUS, return_length=True)
            odds[well] = 1 - (1 - chance * STEP) ** met
        moves_on = random.random(PEOPLE) < odds
        infections += moves_on[well].sum()
        exposure += len(ill) * len(well) / PEOPLE * STEP
        stage = stage + moves_on
    gaps = numpy.sqrt(numpy.mean((numpy.array(curves) - equations(days_exposed, days_infectious)) ** 2, axis=0))
    return {"rate": 10 * infections / exposure, "gap": 100 * float(numpy.median(gaps))}


def main() -> None:
    workspace = whatelse.connect()
    condition = f"abs(rate - {RATE}) < 0.25"
    search = workspace.search(agents, FACTORS, when=condition, hypothesis="gap < 5", samples=1_000)
    print(search.text)
    gaps = [sample["gap"] for sample in search.samples if abs(sample["rate"] - RATE) < 0.25]
    print(f"Where the rates match, the gap has a median of {numpy.median(gaps):.2f}% and is at most {max(gaps):.2f}%.")
    causes = workspace.causes(search)
    for link in causes.links:
        print(link.cause, "->" if link.settled else "--", link.effect, f"{link.strength:.2f}")
    print(*causes.warnings, sep="\n")


if __name__ == "__main__":
    main()
