"""Can a boat outsail the wind? After Gore and Reynolds (2008), who give no equations; these are a plain force balance.

Angles are in degrees, and speeds are multiples of the true wind's.
"""

from math import atan2, cos, degrees, exp, hypot, radians, sin

import whatelse

BEST_ATTACK, STALL = 18, 16  # the angle at which the wind fills the sail, and how far off it the sail still draws


def sail(heading: float, sheet: float, rudder: float) -> dict[str, float]:
    """Return how full the sail is and how fast the boat goes, once it has settled on a heading off the true wind."""
    speed = fullness = 0.0
    for _ in range(400):
        # The boat's own speed adds to the wind, and draws it forward.
        ahead, abeam = cos(radians(heading)) + speed, sin(radians(heading))
        apparent = atan2(abeam, ahead)
        fullness = exp(-(((degrees(apparent) - sheet - BEST_ATTACK) / STALL) ** 2))
        drive = hypot(ahead, abeam) ** 2 * (1.4 * (fullness + 0.05) * sin(apparent) - 0.15 * cos(apparent))
        speed = max(speed + 0.1 * (drive - (0.9 + (rudder / 30) ** 2) * speed**2), 0)
    return {"fullness": fullness, "speed": speed}


def main() -> None:
    workspace = whatelse.connect()
    factors = {"heading": (70, 120), "sheet": (5, 70), "rudder": (-10, 10)}
    search = workspace.search(sail, factors, when="fullness > 0.9", hypothesis="speed > 1", samples=400)
    print(search.text)
    causes = workspace.causes(search)
    for link in causes.links:
        print(link.cause, "->" if link.settled else "--", link.effect, f"{link.strength:.2f}")
    print(causes.predict({"fullness": 0.1}).estimates["speed"], *causes.warnings, sep="\n")


if __name__ == "__main__":
    main()
