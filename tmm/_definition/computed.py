"""A section property that remembers that it was worked out from an outline."""


class Computed(float):
    """A value that no user typed. `caveat` tells what the outline has that a section cannot hold, if anything."""

    caveat: str

    def __new__(cls, value: float, caveat: str = "") -> "Computed":
        self = super().__new__(cls, value)
        self.caveat = caveat
        return self
