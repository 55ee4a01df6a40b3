"""The headings of a plan for a row layout. Its flows have those of door assignment."""

from crossdock.io.doors import vocabulary as door_words

PLAN = {"truck": door_words.PLAN["truck"], "position": "column, place, slot"}
FIELDS = (*door_words.FLOWS, *door_words.SHIPMENT_DATE, *PLAN)
"""All the fields that `--columns` can name."""
