"""The time and the memory that it takes to read a long list of shipments."""

import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pandas as pd

from benchmarks.process import PRELUDE, python
from crossdock.experiments.tables import Table

_SHIPMENTS = 500_000
_TRUCKS = 300
"""On each side."""
_FIRST_DAY = np.datetime64("2026-01-01")
_DAYS = 365
_PERIODS = {"the whole year": {}, "its second half": {"since": "2026-07-01"}}
_ONE_READ = """
started = time.perf_counter()
cd.read(sys.argv[1], inbound_doors=100, outbound_doors=100, slack=30, **json.loads(sys.argv[2]))
print(json.dumps([time.perf_counter() - started, peak()]))
"""


def _shipments() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    origins, destinations, tenths = rng.integers(1, _TRUCKS + 1, (3, _SHIPMENTS))
    days = _FIRST_DAY + np.sort(rng.integers(_DAYS, size=_SHIPMENTS))
    return pd.DataFrame(
        {
            "Shipment": [f"S{number}" for number in range(_SHIPMENTS)],
            "Ship Date": days.tolist(),
            "Inbound Trailer": [f"Trailer {origin}" for origin in origins],
            "Dest Terminal": [f"Terminal {destination}" for destination in destinations],
            "Pallets": tenths / 10,
        }
    )


def _write_workbook(shipments: pd.DataFrame, path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Export")
    sheet.append(list(shipments.columns))
    for row in shipments.itertuples(index=False):
        sheet.append(row)
    book.save(path)


def tables() -> Iterator[Table]:
    """One table, with a row for each format and period."""
    shipments, rows = _shipments(), []
    with TemporaryDirectory() as folder:
        text, workbook = Path(folder, "shipments.csv"), Path(folder, "shipments.xlsx")
        shipments.to_csv(text, index=False)
        _write_workbook(shipments, workbook)
        for path in (text, workbook):
            for period, keywords in _PERIODS.items():
                seconds, peak = json.loads(python("-c", PRELUDE + _ONE_READ, str(path), json.dumps(keywords)))
                rows.append({"file": path.suffix, "period": period, "seconds": seconds, "peak MB": round(peak / 2**20)})
    title = f"Reading {_SHIPMENTS:,} shipments, {_TRUCKS} x {_TRUCKS} trucks"
    yield Table(title, pd.DataFrame(rows), f"Each row has {len(shipments.columns)} cells.", {"seconds": ".2f"})
