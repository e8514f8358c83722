"""A column of a truth table, and its cells as the symbols of messages."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fcc.codes.arrays import all_messages
from fcc.codes.limits import MAX_MESSAGES, SYMBOLS, digits_for
from fcc.files.formats.tables import column_name, plain_number
from fcc.files.formats.truth_words import TRUTH_PAIRS

ANY = "-"  # in an input, it stands for every symbol
_INDEX_NAME = re.compile(
    r"(?i)|#|n[or]\.?|row|id|index|idx|level_0|x\.1|\.\.\.1|column 1|unnamed: ?\d+"
)
_INPUT_NAME = re.compile(r"(?i)[xum]|in(put)?|msg|message|minterm|addr(ess)?")


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: Sequence[str]
    q: int

    @property
    def is_named_value(self) -> bool:
        return column_name(self.name) == "value"

    @cached_property
    def numerals(self) -> list[str]:
        """The cells, with 3.0, 3e+00 and digits of full width written plainly."""
        return [plain_number(unicodedata.normalize("NFKC", cell)) for cell in self.cells]

    def mostly_numbers(self, messages: int) -> bool:
        """Whether most cells number a message of their own. The rest are then likely slips."""
        numbers = {int(cell) for cell in self.numerals if re.fullmatch("[0-9]{1,9}", cell)}
        return sum(number <= messages for number in numbers) >= max(0.75 * len(self.cells), 3)

    @property
    def counts_up(self) -> bool:
        """Down the rows, from 0 or from 1."""
        rows = len(self.cells)
        return any(self.numerals == [str(n) for n in range(i, i + rows)] for i in (0, 1))

    @property
    def is_named_index(self) -> bool:
        return bool(_INDEX_NAME.fullmatch(self.name))

    @cached_property
    def is_index(self) -> bool:
        """Whether it only counts the rows, as pandas and R do. It may have been shuffled since."""
        if self.is_named_index:
            are_whole = all(re.fullmatch("0|[1-9][0-9]*", cell) for cell in self.numerals)
            return are_whole and len(set(self.cells)) == len(self.cells)
        return len(self.cells) > self.q and self.counts_up and not _INPUT_NAME.fullmatch(self.name)

    @cached_property
    def symbols(self) -> list[str] | None:
        """Each cell as a word of one length, such as `1` or `0110`; or None if they are not."""
        cells = [
            re.sub(r"""^=(?=")|['"\s`]|^0b""", "", plain_number(c)).lower() for c in self.cells
        ]
        wildcards = dict.fromkeys("x*-", ANY)
        spellings = [
            {str(i): SYMBOLS[i] for i in range(self.q)} | {s: s for s in SYMBOLS[: self.q]}
        ]
        spellings += [{zero: "0", one: "1", "0": "0", "1": "1"} for zero, one in TRUTH_PAIRS]
        for spelling in spellings:
            if set(cells) <= spelling.keys() | wildcards.keys():
                return [(spelling | wildcards)[cell] for cell in cells]
        word = re.compile(f"[{SYMBOLS[: self.q]}x-]{{{len(cells[0])}}}")
        are_words = all(word.fullmatch(cell) and not re.fullmatch("0x.*", cell) for cell in cells)
        return [cell.replace("x", ANY) for cell in cells] if cells[0] and are_words else None

    @cached_property
    def numbered_messages(self) -> list[str] | None:
        """The messages, if the cells count them: from 0 or from 1, in any order."""
        if not all(
            re.fullmatch("(?i)m?[0-9]{1,4}|0x[0-9a-f]{1,4}|[0-9a-f]{1,3}", c) for c in self.numerals
        ):
            return None
        k = digits_for(len(self.cells), self.q)
        if not len(self.cells) == self.q**k <= MAX_MESSAGES:
            return None
        texts = [cell.lower().removeprefix("m") for cell in self.numerals]
        if any(text.startswith("0x") for text in texts):
            numbers = [int(text, 10 if text.isdigit() else 16) for text in texts]
        else:
            numbers = [int(text, 10 if all(map(str.isdigit, texts)) else 16) for text in texts]
        first = min(numbers)
        if first > 1 or sorted(numbers) != list(range(first, first + len(numbers))):
            return None
        messages = all_messages(k, self.q)
        return [messages[number - first] for number in numbers]


def messages_of(columns: Sequence[Column]) -> list[str]:
    """The message of each row."""
    return ["".join(parts) for parts in zip(*(c.symbols or [] for c in columns), strict=True)]
