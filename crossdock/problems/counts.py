"""Counts of things, as messages and reports write them."""


def counted(count: int, noun: str) -> str:
    """The `count` with its `noun`, as in `1 origin` and `2 origins`."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"
