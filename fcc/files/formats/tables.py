"""What every layout of a file is reduced to, and the checks on its bit strings."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from fcc.codes.arrays import all_messages
from fcc.codes.limits import MAX_MESSAGES, SYMBOLS, digits_for
from fcc.errors import InputError, quoted
from fcc.files.formats.truth_words import TRUTH_WORDS

_KEEP_AS_TEXT = "Format the cells as text, enter the bits again, and save the file; or give --n."


class Record(NamedTuple):
    """One row: where it stands, and its name, message, parity, codeword or value."""

    place: str
    fields: dict[str, str]

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")


class Row(NamedTuple):
    place: str
    cells: list[str]


class Block(NamedTuple):
    """One table of a file: rows of cells, or else the records of a codebook with a header."""

    name: str  # of its variable, heading or sheet
    rows: Sequence[Row] = ()
    records: Sequence[Record] = ()
    is_list: bool = False  # in one pair of brackets, where a line end may be a mere wrap
    header: Sequence[str] = ()  # the names of a truth table's columns, as they are written
    inputs: int | None = None  # how many of those are inputs, where the notation says
    sheet: str = ""
    is_hidden: bool = False
    fault: str = ""  # why it must not be read, as for an error cell
    left_out: Sequence[str] = ()  # what its format passed over, each as a phrase
    notices: Sequence[str] = ()  # of its format, for whoever uses the table

    @property
    def has_cells(self) -> bool:
        return bool(self.rows or self.records)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@lru_cache(maxsize=1024)
def column_name(heading: str) -> str:
    """The field that a heading stands for.

    >>> [column_name(heading) for heading in (" Code Word", "U_1", "f(u)")]
    ['codeword', 'u1', 'value']
    """
    name = re.sub(r"[\s_$'\"{}*`-]", "", heading.lower())
    name = re.sub(r"^(message|msg|codeword|parity)(bits)?(\(\w{1,3}\)|[ucmxp])?$", r"\1", name)
    if name in ("f", "output", "functionvalue") or re.fullmatch(r"f\([^()]*\)", name):
        return "value"
    return "message" if name in ("msg", "dataword") else name


@lru_cache(maxsize=1024)
def plain_number(cell: str) -> str:
    """Undo the way that NumPy and MATLAB print a whole number.

    >>> [plain_number(cell) for cell in ("1.0000000e+00", "1.2e+01", "0.", "0011", "0.5")]
    ['1', '12', '0', '0011', '0.5']
    """
    if (
        re.fullmatch(r"[+-]?\d(\.\d*)?[eE][+-]00?\d|[+-]?(0|[1-9]\d{0,15})\.0*", cell)
        and float(cell).is_integer()
    ):
        return str(int(float(cell)))
    return cell


def joined_bits(place: str, cells: Sequence[str], q: int = 2) -> str:
    """The word whose symbols stand in one cell each."""
    spellings = _spellings(q)
    try:
        return "".join(spellings.get(c) or spellings[plain_number(c).lower()] for c in cells)
    except KeyError as error:
        cure = "a bit. Put 0 or 1" if q == 2 else f"a symbol. Put 0 to {q - 1}"
        raise InputError(f"{place}: {quoted(error.args[0])} is not {cure} in each cell.") from None


@cache
def _spellings(q: int) -> dict[str, str]:
    symbols = {text: symbol for i, symbol in enumerate(SYMBOLS[:q]) for text in (str(i), symbol)}
    return symbols | {word: str(bit) for word, bit in TRUTH_WORDS.items()}


def without_comment(text: str) -> str:
    return re.split(r"\s(?:#|%|//)", text)[0]


def bit_strings(
    records: Sequence[Record], field: str, q: int = 2, n: int | None = None
) -> list[str]:
    """One field of every record, checked to be words of one length. `n` restores zeros."""
    words = [_bit_string(record, field, q) for record in records]
    longest = max(map(len, words))
    # A spreadsheet leaves no leading zero at all, but for the number 0.
    if not any(len(word) > 1 and word[0] == "0" for word in words):
        words = [word.zfill(n or 0) for word in words]
        for record, word in zip(records, words, strict=True):
            if len(word) < longest:
                raise record.error(
                    f"the {field} {word} is shorter than the longest, of {longest} bits. "
                    f"A spreadsheet may have dropped its leading zeros. {_KEEP_AS_TEXT}"
                )
    [(usual, _)] = Counter(map(len, words)).most_common(1)
    for record, word in zip(records, words, strict=True):
        if len(word) != usual:
            raise record.error(
                f"the {field} {word} has length {len(word)}, but others have length {usual}. "
                "Give them all one length."
            )
    return words


def _bit_string(record: Record, field: str, q: int) -> str:
    cell = record.fields.get(field, "")
    # Spreadsheets keep leading zeros behind '0011 or ="0011".
    word = re.sub(r"^=(?=\")|['\"\s`]", "", without_comment(cell))
    if not word:
        raise record.error(f"the {field} is missing. Fill it in, or remove the row.")
    if (q < 15 or "+" in word) and re.fullmatch(r"\d([.,]\d+)?[eE]\+?\d+", word):
        raise record.error(f"a spreadsheet turned the {field} into {word}. {_KEEP_AS_TEXT}")
    if stray := re.search(f"[^{SYMBOLS[:q]}{SYMBOLS[:q].upper()}]", word):
        cure = "Use 0 and 1" if q == 2 else f"Use 0 to {SYMBOLS[q - 1]}, or a greater --q"
        raise record.error(
            f"the {field} {quoted(cell)} has the stray character {quoted(stray[0])}. {cure}."
        )
    return word.lower()


def check_distinct(records: Sequence[Record], words: Sequence[str], field: str) -> None:
    seen: dict[str, Record] = {}
    for record, word in zip(records, words, strict=True):
        if seen.setdefault(word, record) is not record:
            raise record.error(
                f"the {field} {word} is repeated from {seen[word].place}. "
                "List each once; to give several codes, add a name column."
            )


def in_message_order(records: Sequence[Record], q: int = 2) -> list[Record]:
    """Sort by the message field, which must hold every message once, as bits or as a number."""
    cells = [record.fields.get("message", "") for record in records]
    k = digits_for(len(cells), q)
    if len(cells) > min(q, 10) and set(cells) == set(map(str, range(q**k))):
        in_order = all_messages(k, q)
        messages = [in_order[int(cell)] for cell in cells]
    elif q == 2 and all(re.fullmatch("0[xX][0-9a-fA-F]{1,8}", cell) for cell in cells):
        messages = [f"{int(cell, 16):0{k}b}" for cell in cells]
    else:
        messages = bit_strings(records, "message", q)
    check_distinct(records, messages, "message")
    k = len(messages[0])
    if q**k > MAX_MESSAGES:
        raise records[0].error(
            f"the message has {k} digits. Keep to the limit of {MAX_MESSAGES:,} messages."
        )
    by_message = dict(zip(messages, records, strict=True))
    ordered: list[Record] = []
    for message in all_messages(k, q):
        if message not in by_message:
            place = f"after {ordered[-1].place}" if ordered else f"before {records[0].place}"
            name = records[0].fields.get("name")
            of_code = "" if name is None else f" from {quoted(name)}"
            raise InputError(
                f"{place}: the message {message} is missing{of_code}. Add a row for it."
            )
        record = by_message[message]
        ordered.append(Record(record.place, record.fields | {"message": message}))
    return ordered
