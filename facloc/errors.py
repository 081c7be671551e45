"""The error that facloc raises on purpose."""


class InputError(ValueError):
    """Something the user gave cannot be used. Each fault is a sentence fit to show them."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)
