"""How another package adds to the report, which so knows nothing of it."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from fcc.report.data.studies import Study
from fcc.report.output.page import Page
from fcc.store.connection import Connection


class Annex:
    """This one adds nothing."""

    def findings(self) -> list[str]:
        """Paragraphs in Markdown, for the top of the report."""
        return []

    def write_tables(self, page: Page, study: Study, name: str) -> None:
        """Add to the tables of one study."""

    def write_section(self, page: Page) -> None:
        """Add after the studies."""


AnnexLoader: TypeAlias = Callable[[Connection, Sequence[Study]], Annex]
