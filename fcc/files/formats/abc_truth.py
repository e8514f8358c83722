"""ABC's `.truth`: a line is one output, in hexadecimal or in bits, and it ends with message 0."""

import re

from fcc.codes.limits import message_bits_for
from fcc.errors import InputError, quoted
from fcc.files.formats.circuits import MAX_OUTPUTS, circuit_block, numbered_names
from fcc.files.formats.sources import Evidence, Format, Source
from fcc.files.formats.tables import Block, without_comment

_SHORT = 4  # Hexadecimal that is longer hardly ever has only the digits 0 and 1.


def _read(source: Source) -> list[Block]:
    texts = [without_comment(line.text).strip() for line in source.lines]
    are_bits = all(re.fullmatch("(?!0[xX].)[01xX-]{2,}", text) for text in texts)
    outputs: list[str] = []
    for line, text in zip(source.lines, texts, strict=True):
        digits = None if are_bits else re.fullmatch("(?:0[xX])?([0-9a-fA-F]+)", text)
        bits = "".join(f"{int(digit, 16):04b}" for digit in digits[1]) if digits else text
        if not (are_bits or digits) or (outputs and len(bits) != len(outputs[0])):
            raise InputError(
                f"{line.place}: {quoted(text)} is not an output. Give bits or hexadecimal digits, "
                "with all lines of one length."
            )
        outputs.append(bits[::-1])
    if not 1 <= len(outputs) <= MAX_OUTPUTS:
        raise InputError(f"It has {len(outputs):,} outputs. Give 1 to the limit of {MAX_OUTPUTS}.")
    k = message_bits_for(len(outputs[0]), "bits on a line")
    is_in_doubt = are_bits and len(texts[0]) <= _SHORT
    notices = ["Read the digits as bits. If they are hexadecimal, put 0x in front."] * is_in_doubt
    names = numbered_names("u", k), numbered_names("y", len(outputs))
    return [circuit_block(*names, [list(cells) for cells in zip(*outputs, strict=True)], notices)]


FORMAT = Format(
    Evidence.LAYOUT, lambda source: source.holds_values and source.suffix == ".truth", _read
)
