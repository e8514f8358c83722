"""The tables of the paper, to compare the store with."""

import json
from functools import cache
from typing import Any

from fcc.resources import SHIPPED


@cache
def published() -> dict[str, Any]:
    tables: dict[str, Any] = json.loads(
        (SHIPPED / "data/published/or_codes.json").read_text("utf-8")
    )
    return tables
