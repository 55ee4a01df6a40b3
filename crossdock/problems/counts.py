"""Counts of things, as messages and reports write them."""


def counted(count: int, noun: str) -> str:
    """The `count` with its `noun`, as in `1 origin` and `2 origins`."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def density_in_a_size(density: float) -> str:
    """How a size for `generate` ends that has this `density`, such as `D12p5` for 0.125."""
    percent = f"{100 * density:.9f}".rstrip("0").rstrip(".")
    return "D" + percent.replace(".", "p")
