"""The cells of a truth table's outputs, as labels that are equal just when the values are."""

import re
from collections.abc import Sequence
from decimal import Decimal

from fcc.errors import InputError, quoted
from fcc.files.formats.tables import plain_number
from fcc.files.formats.truth_words import TRUTH_LETTERS, TRUTH_WORDS

Label = int | Decimal | str

_INTEGER = re.compile(
    r"(?i)(?:0x|\$|\d\d?['#]h)(?P<hex>[0-9a-f]+)u?l{0,2}|(?:0b|\d\d?['#]b)(?P<bits>[01]+)"
)
_DECIMAL = re.compile(r"(?i)(?P<number>[+-]?(?:[0-9]*[.,])?[0-9]+\.?(?:e[+-]?[0-9]{1,4})?)u?l{0,2}")
_DONT_CARE = re.compile(r"(?i)[-–—x*?]+|d|dc|d/c|don['’]?t[ _-]?care|[01x-]*[x-][01x-]*")
_UNKNOWN = re.compile(r"(?i)|nan|n/a|na|<na>|null")


def labels_of(cells: Sequence[str], places: Sequence[str], notices: list[str]) -> list[Label]:
    """One output's values. They are all numbers, or all words."""
    texts = [plain_number(cell.replace("−", "-")) for cell in cells]
    if _is_bare_hexadecimal(texts):
        notices.append("Read the values as hexadecimal.")
        return [int(text, 16) for text in texts]
    words = {text.lower() for text in texts if isinstance(_label(text, {}), str)}
    has_letters = all(word in TRUTH_LETTERS or _DONT_CARE.fullmatch(word) for word in words)
    labels = [_label(text, TRUTH_LETTERS if has_letters else {}) for text in texts]
    has_numbers = not all(isinstance(label, str) for label in labels)
    for label, place in zip(labels, places, strict=True):
        if isinstance(label, str):
            _check_word(label, place, has_numbers)
    return labels


def _is_bare_hexadecimal(texts: Sequence[str]) -> bool:
    """As papers print an S-box. A single letter among the digits is likelier a slip."""
    with_letters = {text.lower() for text in texts if not text.isdigit()}
    are_digits = all(re.fullmatch("[0-9a-fA-F]{1,2}", text) for text in texts)
    return are_digits and len(with_letters) > 1 and any(map(str.isdigit, texts))


def _label(text: str, letters: dict[str, int]) -> Label:
    if marked := _INTEGER.fullmatch(text):
        return int(marked["hex"], 16) if marked["hex"] else int(marked["bits"], 2)
    if decimal := _DECIMAL.fullmatch(text):
        return Decimal(decimal["number"].replace(",", "."))  # It equals, and hashes as, an int.
    return (TRUTH_WORDS | letters).get(text.lower(), text)


def _check_word(word: str, place: str, among_numbers: bool) -> None:
    if _UNKNOWN.fullmatch(word) and (among_numbers or not word):
        raise InputError(f"{place}: the value is missing. Give one on every row.")
    if _DONT_CARE.fullmatch(word) and (among_numbers or not word.isalpha()):
        raise InputError(
            f"{place}: {quoted(word)} is a don't-care, but a code protects a value for every "
            "message. Put in the value that you want."
        )
    if word.startswith("="):
        raise InputError(f"{place}: {quoted(word)} is a formula. Save the values in its place.")
    if among_numbers:
        raise InputError(
            f"{place}: the value {quoted(word)} is not a number, but others are. "
            "Use numbers throughout, or words throughout."
        )
