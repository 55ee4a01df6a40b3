"""Notes under a table that speak only of what it has."""

from collections.abc import Mapping

from pandas import DataFrame


def on_columns(table: DataFrame, sentences: Mapping[str, str]) -> str:
    """Those of the `sentences` whose column of `table`, which is their key, has any value. The others are not shown."""
    return " ".join(sentence for name, sentence in sentences.items() if name in table and table[name].notna().any())
