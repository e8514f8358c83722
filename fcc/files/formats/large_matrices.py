"""A matrix of millions of bits, in the plainest notations. Other readers go a cell at a time."""

import re

from fcc.codes.limits import MAX_LENGTH
from fcc.files.formats.sources import Evidence, Source, by_parsing
from fcc.files.formats.tables import Block, Row

_LEAST_CHARACTERS = 1 << 16
_PLAIN = re.compile(
    r"""\s*+(?:\{?"?([A-Za-z]\w*+)"?\s*+[=:]\s*+(?:np\.array\()?)?([01\s,;\[\]]++)[)};\s]*+"""
)
_SEPARATORS = str.maketrans("", "", " \t\n,;[")


def _parse(source: Source) -> list[Block] | None:
    """None unless it is all bits, in long rows of one length."""
    text = "" if source.holds_values else source.uncommented
    if len(text) < _LEAST_CHARACTERS or not (found := _PLAIN.fullmatch(text)):
        return None
    body = found[2]
    # Rows have their own brackets, or else end as in MATLAB or in a plain file.
    row_end = r"\]" if body.count("[") > 1 else r"[;\n\]]" if "[" in body else "\n"
    lines = [line for line in re.split(row_end, body) if line.strip(" \t\n,;[")]
    words = [line.translate(_SEPARATORS) for line in lines]
    is_one_word_or_bits = (
        len(re.findall("[01]+", lines[0])) in (1, len(words[0])) if lines else False
    )
    if (
        not is_one_word_or_bits
        or len(set(map(len, words))) > 1
        or len(words[0]) <= MAX_LENGTH
        or len(words) < 2
    ):
        return None
    return [Block(found[1] or "", [Row(f"row {i}", [word]) for i, word in enumerate(words, 1)])]


FORMAT = by_parsing(Evidence.NOTHING_BUT_BITS, _parse)
