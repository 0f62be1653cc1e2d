"""How long work tells whoever is waiting for it, and how they stop it."""


class Progress:
    """Hears about long work. This one ignores it; the commands draw a bar."""

    def __init__(self) -> None:
        self.stop_requested = False
        """Set this, from any thread, to have the present stage keep what it has and end."""

    def stage(self, what: str, total: int | None = None) -> None:
        """A new stage begins, of `total` units where that is known."""

    def advance(self, units: int) -> None:
        """That many more units of the stage are done."""

    def note(self, text: str) -> None:
        """Something happened that the person should hear now."""
