"""Turn LaTeX's matrices into MATLAB's, and its tables into rows with bars."""

import re

_TABLE = re.compile(
    r"\\begin\{(\w*matrix|array|tabular|longtable)\*?\}(?:\[\w\])?"
    r"((?:(?!\\begin|\\end)[\s\S])*+)\\end\{\1\*?\}"
)
_COLUMNS = re.compile(r"\A\s*\{(?:[^{}]|\{[^{}]*\})*+\}")
_ROW_END = r"\\\\(?:\[[^\]\n]{0,12}\])?|\\cr\b"
_FONT = (
    r"\\(?:math[a-z]{2,3}|text[a-z]{0,2}|bm|boldsymbol|vec)\s*\{([^{}]*)\}|\{\\[bt][ft] ([^{}]*)\}"
)
_SPACING = (
    r"\\(?:left|right|[bB]igg?[lr]?)\s*(?:\\[{}]|[\[\]().|])|\\(?:hline|\w{3,6}rule|q?quad|vline)\b"
    r"|(?<!\\)\\[\[\]()!,; ]|\$|~"
)


def from_latex(text: str, is_truth_table: bool) -> str:
    if not _TABLE.search(text):
        return re.sub(r"\\(?:to|mapsto|rightarrow)\b", "->", re.sub(_FONT, r"\1\2", text))
    text = re.sub(r"(?<!\\)%.*", "", text)
    text = re.sub(_SPACING, " ", re.sub(_FONT, r"\1\2", text))
    text = re.sub(r"\^\{?(?:T|\\top|\\intercal)\}?", "^T", text)
    text = re.sub(r"(?<=[A-Z])_\{([^{}]*)\}", lambda m: "_" + re.sub(r"\W", "", m[1]), text)
    text = re.sub(
        r"&\s*=(\s*&)?", "=", _TABLE.sub(lambda table: _converted(table, is_truth_table), text)
    )
    return re.sub(r"\\(?:begin|end|label|caption)\{[^{}]*\}(\[\w*!?\])?|\\\\", " ", text)


def _converted(table: re.Match[str], is_truth_table: bool) -> str:
    body = table[2] if table[1].endswith("matrix") else _COLUMNS.sub("", table[2])
    rows = re.split(_ROW_END, body)
    header = "[A-Za-z]" if is_truth_table else r"(?i)message|msg|codeword|parity"
    if re.search(header, rows[0]):
        # The line ends are put back below the table.
        lines = (re.sub(r"\s*&\s*", " | ", " ".join(row.split())) for row in rows)
        return "\n".join(lines) + "\n" * max(body.count("\n") - len(rows) + 1, 1)
    return "[" + ";".join(rows).replace("\n", " ...\n") + "]"
