"""Turn what consoles and algebra systems print into `NAME =` and a plain matrix.

It knows IPython, MATLAB, Octave, Julia, Sage, GAP and Magma. Line numbers stay as they are.
"""

import re

from fcc.errors import InputError
from fcc.files.formats.names import CODEBOOK, GENERATOR, kind_of
from fcc.files.formats.tables import Block

_PROMPT = re.compile(r"^\s*(?:>>?>?|In \[\d+\]:|octave:\d+>|sage:|julia>|gap>|magma>|\.{3,4}:)")
_SHOWS = re.compile(
    r"(?i)(?:[\w.]+\.)?(?:p?print(?:ln|array)?|disp(?:lay)?|show|(?:as)?array|matrix|full|double)"
    r"(?:\((.*)\)| +([\w.(].*))"
)
_CONVERSION = re.compile(r"\.(?:to(?:array|dense|list)|numpy|astype|view|str|lift)\([\w.]*\)$")
_TRANSPOSITION = re.compile(
    r"(?i)(?:[\w.]+\.)?transposed?(?:mat)?\((.+)\)|(.+?)(?:\.T|\.?'|\.transpose\(\))"
)
_ANNOTATION = re.compile(r"(?m)^([ \t]*[\w.]{1,60})[ \t]*::?[ \t]*[A-Za-z\"'][^=\n]{0,80}=(?!=)")
_SIZE = re.compile(
    r"(?m)^(?P<name>[ \t]*[\w.]{1,60}[ \t]*=)?[ \t]*"
    r"(?P<rows>[1-9]\d{0,5}) ?[×x] ?(?P<columns>\d{1,6})(?:[ \t]+[A-Za-z][^\n]{0,120})?[ \t]*$"
)
_FIELD = r"(?:GF\(2\)|GF2|FiniteField\(2\)|Zmod\(2\)|Integers\(2\)|ZZ|F2?|K)"
_FLAT_MATRIX = re.compile(
    rf"K?[mM]atrix(?:Space)?\(\s*(?:{_FIELD}\s*,\s*)?"
    r"(?P<rows>\d{1,4})\s*,\s*(?P<columns>\d{1,4})"
    r"\s*(?:,|\)\s*[!(])\s*(?=\[)(?:\[(?P<entries>[\d\s,]*+)\])?"
)
_MAGMA_CODE = re.compile(rf"\b\w++\s*:=\s*LinearCode\s*<\s*{_FIELD}\s*,\s*\d+\s*\|([^<>]*+)>")


def plain_matrices(text: str) -> str:
    text = _SIZE.sub(lambda size: size["name"] or "", _ANNOTATION.sub(r"\1 =", text))
    if re.search(r"(?m)^\[[01 ]+\]\s*$", text):  # Magma's answers to other questions
        text = re.sub(r"(?m)^(?:true|false)[ \t]*$", "", text)
    text = _MAGMA_CODE.sub(r"G = [\1]", _FLAT_MATRIX.sub(_in_rows, _without_gap_notation(text)))
    return re.sub(
        r"(?m)^(?=[^A-Za-z>\n]*+[A-Za-z>]).{1,200}$", lambda line: _as_name(line[0]), text
    )


def check_stated_sizes(text: str, blocks: list[Block]) -> None:
    """MATLAB's live editor shows the size of a matrix, and then only what fits."""
    shapes = {(len(block.rows), len(block.rows[0].cells)) for block in blocks if block.rows}
    for size in _SIZE.finditer(text):
        shape = int(size["rows"]), int(size["columns"])
        if size["name"] and kind_of(size["name"].strip(" \t=")) and shape not in shapes:
            raise InputError(
                f"The matrix should be {shape[0]} × {shape[1]}, but less is shown. "
                "Save it to a file, and give that."
            )


def _without_gap_notation(text: str) -> str:
    """GAP writes 0*Z(2) and Z(2)^0, and displays a zero as a dot."""
    one = r"(?:Z\(2\)(?:\^0)?|One\(GF\(2\)\))"
    text = re.sub(rf"(?<=\])[ \t]*\*[ \t]*{one}|{one}[ \t]*\*[ \t]*(?=\[)", "", text)
    text = re.sub(one, "1", re.sub(r"\b0\*Z\(2\)", "0", text))
    lines = text.split("\n")
    dotted = [bool(re.fullmatch(r"[ \t]*[1.⋅](?: +[1.⋅])+[ \t]*", line)) for line in lines]
    return "\n".join(
        re.sub("[.⋅]", "0", line) if is_dotted else line
        for line, is_dotted in zip(lines, dotted, strict=True)
    )


def _in_rows(matrix: re.Match[str]) -> str:
    """Sage and Magma take the sizes, and then the entries in one list."""
    line_ends = "\n" * matrix[0].count("\n")
    if matrix["entries"] is None:
        return f"matrix({line_ends}"
    entries, width = re.findall(r"\d+", matrix["entries"]), int(matrix["columns"])
    if not entries or len(entries) != int(matrix["rows"]) * width:
        raise InputError(
            f"A {matrix['rows']} × {width} matrix has {len(entries):,} entries. Copy all of it."
        )
    rows = (" ".join(entries[start : start + width]) for start in range(0, len(entries), width))
    return f"matrix([{'; '.join(rows)}{line_ends}]"


def _as_name(line: str) -> str:
    """`NAME =` for a line that only names a matrix, in a comment or after a prompt too."""
    line = re.sub(r"^Out\[\d+\]:", "", line)
    if octave := re.fullmatch(r"# name: (\w+)\s*", line):
        return f"{octave[1]} ="
    if re.match(r"\s*\[\d+, \d+(, \d+)?\] .*Code\b", line):  # Magma's title
        return ""
    typed = _PROMPT.sub("", line)
    if typed != line and (shown := _shown(typed)) is not None:
        return f"{shown} =" if shown else ""
    words = typed.strip(' \t#%/*`:=,;"$')
    if kind_of(words, rows=1) in (None, CODEBOOK):
        return typed
    if re.fullmatch(r"[A-Za-z0-9_.^]+", words):
        return f"{words} ="
    return "G =" if kind_of(words) == GENERATOR else "H ="


def _shown(typed: str) -> str | None:
    """The name of what a command prints: `H` for `print(H)`, or the method that made it."""
    if re.search(r"\[\s*(?:[\[\d]|$)", typed):  # It writes a matrix out.
        return None
    statement = typed.strip(" \t;").rpartition(";")[2].strip()
    target, is_assigned, source = statement.replace(":=", "=").partition("=")
    if is_assigned and re.fullmatch(r"[\w. ]+", target):
        statement = target.strip() if kind_of(target.strip()) else source.strip()
    is_transposed = False
    while True:
        statement = _CONVERSION.sub("", statement.strip())
        if not (outer := _SHOWS.fullmatch(statement) or _TRANSPOSITION.fullmatch(statement)):
            break
        is_transposed ^= outer.re is _TRANSPOSITION
        statement = outer[1] or outer[2] or ""
    is_variable = not is_assigned and re.fullmatch(r"[\w.]*", statement)
    while (shorter := re.sub(r"\([^()]*\)", "", statement)) != statement:
        statement = shorter  # A call goes by its own name, and not by its arguments'.
    if is_variable or (re.fullmatch(r"[\w.]+", statement) and kind_of(statement)):
        return f"{statement}^T" if is_transposed else statement
    return None
