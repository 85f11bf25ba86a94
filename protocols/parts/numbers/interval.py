"""Reading a field element as an integer that is known to lie in an interval."""

import attrs


@attrs.frozen
class Interval:
    """The integers low..high. A prime above `width` tells them apart."""

    low: int
    high: int

    @classmethod
    def up_to(cls, largest: int, signed: bool) -> "Interval":
        return cls(-largest if signed else 0, largest)

    @property
    def width(self) -> int:
        return self.high - self.low

    def integer(self, element: int, p: int) -> int:
        """The first integer from `low` upwards that the element stands for."""
        return self.low + (int(element) - self.low) % p
