"""How another package adds to the report, which so knows nothing of it."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

import polars as pl

from fcc.report.page import Page
from fcc.report.studies import Study
from fcc.store.connection import Connection


class Annex(Protocol):
    def findings(self) -> list[str]:
        """Points in Markdown, for the top of the report."""

    def write_tables(self, page: Page, study: Study, name: str) -> None:
        """Add to the tables of one study."""

    def write_section(self, page: Page) -> None: ...


AnnexLoader: TypeAlias = Callable[[Connection, pl.DataFrame], Annex]
