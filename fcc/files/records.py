"""What every layout of a file is reduced to, and the checks on its bit strings."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from fcc.codes.limits import MAX_LENGTH, MAX_MESSAGE_BITS
from fcc.errors import InputError, quoted

_KEEP_AS_TEXT = "Format the cells as text, enter the bits again, and save the file."


class Record(NamedTuple):
    """One row: where it stands, and its name, message, parity, codeword or value."""

    place: str
    fields: dict[str, str]

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def column_name(heading: str) -> str:
    """The field that a heading stands for.

    >>> [column_name(heading) for heading in (" Code Word", "U_1", "f(u)")]
    ['codeword', 'u1', 'value']
    """
    name = re.sub(r"[\s_$'\"{}-]", "", heading.lower())
    return "value" if name in ("f", "f(u)", "f(x)", "output", "functionvalue") else name


def plain_number(cell: str) -> str:
    """Undo the way that NumPy and MATLAB print a whole number.

    >>> [plain_number(cell) for cell in ("1.0000000e+00", "1.2e+01", "0.", "0011", "0.5")]
    ['1', '12', '0', '0011', '0.5']
    """
    if (
        re.fullmatch(r"-?\d(\.\d*)?[eE][+-]00?\d|-?(0|[1-9]\d*)\.0*", cell)
        and float(cell).is_integer()
    ):
        return str(int(float(cell)))
    return cell


def joined_bits(place: str, cells: Sequence[str]) -> str:
    """The word whose bits stand in one cell each."""
    bits = [plain_number(cell) for cell in cells]
    for bit in bits:
        if bit not in ("0", "1"):
            raise InputError(f"{place}: {quoted(bit)} is not a bit. Put 0 or 1 in each cell.")
    return "".join(bits)


def without_comment(text: str) -> str:
    return re.split(r"\s(?:#|%|//)", text)[0]


def bit_strings(records: Sequence[Record], field: str) -> list[str]:
    """One field of every record, checked to be bit strings of one length."""
    words = [_bit_string(record, field) for record in records]
    longest = max(map(len, words))
    # A spreadsheet leaves no leading zero at all, but for the number 0.
    if not any(len(word) > 1 and word[0] == "0" for word in words):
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


def _bit_string(record: Record, field: str) -> str:
    cell = record.fields.get(field, "")
    # Spreadsheets keep leading zeros behind '0011 or ="0011".
    word = re.sub(r"^=(?=\")|['\"\s]", "", without_comment(cell))
    if not word:
        raise record.error(f"the {field} is missing. Fill it in, or remove the row.")
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+?\d+", word):
        raise record.error(f"a spreadsheet turned the {field} into {word}. {_KEEP_AS_TEXT}")
    if stray := re.search("[^01]", word):
        raise record.error(
            f"the {field} {quoted(cell)} has the stray character {quoted(stray[0])}. Use 0 and 1."
        )
    if len(word) > MAX_LENGTH:
        raise record.error(f"the {field} has {len(word)} bits. Keep to the limit of {MAX_LENGTH}.")
    return word


def check_distinct(records: Sequence[Record], words: Sequence[str], field: str) -> None:
    seen: dict[str, Record] = {}
    for record, word in zip(records, words, strict=True):
        if seen.setdefault(word, record) is not record:
            raise record.error(
                f"the {field} {word} is repeated from {seen[word].place}. "
                "List each once; to give several codes, add a name column."
            )


def in_message_order(records: Sequence[Record]) -> list[Record]:
    """Sort by the message field, which must hold every message once, as bits or as a number."""
    cells = [record.fields.get("message", "") for record in records]
    k = (len(cells) - 1).bit_length()
    if k > 1 and set(cells) == set(map(str, range(1 << k))):
        messages = [f"{int(cell):0{k}b}" for cell in cells]
    else:
        messages = bit_strings(records, "message")
    check_distinct(records, messages, "message")
    k = len(messages[0])
    if k > MAX_MESSAGE_BITS:
        raise records[0].error(
            f"the message has {k} bits. Keep to the limit of {MAX_MESSAGE_BITS}."
        )
    by_message = dict(zip(messages, records, strict=True))
    ordered: list[Record] = []
    for message in (f"{number:0{k}b}" for number in range(1 << k)):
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
