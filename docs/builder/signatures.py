"""A Sphinx extension that keeps NumPy's name `ArrayLike` in signatures, where Sphinx spells out a long union."""

import re

from sphinx.application import Sphinx

_SPELT_OUT = re.compile(r"(?:~?[\w.]*\.)?_?Buffer \| .*?_NestedSequence\[[^\[\]]*bytes \| str\]")


def _shortened(app: Sphinx, *arguments: str | None) -> tuple[str | None, str | None]:
    """The last two `arguments` of Sphinx's event are the parameters and the result."""
    parameters, result = arguments[-2:]
    return parameters and _SPELT_OUT.sub("ArrayLike", parameters), result


def setup(app: Sphinx) -> None:
    """Have the Sphinx `app` pass every signature through this extension."""
    app.connect("autodoc-process-signature", _shortened)
