"""A file as the formats see it, and what each of them must say about itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from fcc.files.formats.bare_rows import Line, blank_out_comments, content_lines
from fcc.files.formats.error_cells import refuse_error_cells
from fcc.files.formats.labelled_matrices import without_labels
from fcc.files.formats.latex import from_latex
from fcc.files.formats.tables import Block
from fcc.files.formats.text import as_text

Parsed = TypeVar("Parsed")


@dataclass
class Source:
    """A file, or one sheet of it. Each view of it is made at first use."""

    raw: bytes
    path: Path
    entry: str  # what a bare entry is: a "codeword" or a "value"
    q: int
    _parsed: dict[object, Any] = field(default_factory=dict)

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def holds_values(self) -> bool:
        return self.entry == "value"

    @cached_property
    def text(self) -> str:
        refuse_error_cells(text := as_text(self.raw, self.path))
        return text

    @cached_property
    def uncommented(self) -> str:
        return blank_out_comments(self.text)

    @cached_property
    def lines(self) -> list[Line]:
        return content_lines(self.uncommented)

    @cached_property
    def typeset(self) -> str:
        """The text, with LaTeX's matrices and tables in plain notation, and no numbered axes."""
        text = from_latex(self.text, is_truth_table=self.holds_values)
        return text if self.holds_values else without_labels(text, self.q)

    @cached_property
    def typeset_lines(self) -> list[Line]:
        return content_lines(blank_out_comments(self.typeset))

    def once(self, parse: Callable[["Source"], Parsed]) -> Parsed:
        if parse not in self._parsed:
            self._parsed[parse] = parse(self)
        return self._parsed[parse]  # type: ignore[no-any-return]


class Evidence(IntEnum):
    """What a format knows its files by, from the surest. Formats that share one never overlap."""

    FIRST_BYTES = 1
    NOTHING_BUT_BITS = 2
    SYNTAX = 3
    KEYWORDS = 4
    LAYOUT = 5
    HEADER = 6
    NONE = 7


class Format(NamedTuple):
    evidence: Evidence
    accepts: Callable[[Source], object]
    read: Callable[[Source], list[Block]]


def by_parsing(evidence: Evidence, parse: Callable[[Source], list[Block] | None]) -> Format:
    """A format that must read a file to tell. `parse` gives None for one that is not its own."""
    return Format(
        evidence,
        lambda source: source.once(parse) is not None,
        lambda source: source.once(parse) or [],
    )
