"""Keep users' text plain text, wherever it goes."""

import html
import json
import re

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}


def for_terminal(text: str) -> str:
    r"""Spell out control characters.

    >>> print(for_terminal("a\x1b[2J\n"))
    a\x1b[2J\n
    """
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def for_markdown(text: str) -> str:
    r"""Escape what Markdown, pandoc or Quarto would act on.

    >>> print(for_markdown("$5 | *x*, (7,4) 0.5"))
    \$5 \| \*x\*, (7,4) 0.5
    """
    special = r"""[\\`*_{}\[\]<>#|$@~^&"'!]|:(?=\S)|-(?=-)|(?<=-)-|\.(?=\.)|(?<=\.)\."""
    return re.sub(special, r"\\\g<0>", for_terminal(text))


def for_html(text: str) -> str:
    """On one line, so that it cannot end a raw block of Markdown either."""
    return html.escape(for_terminal(text))


def for_latex(text: str) -> str:
    r"""Escape for LaTeX's text mode.

    >>> print(for_latex("100% a_b"))
    100\% a\_b
    """
    special = r"[\\~^<>|&%$#_{}\[*]"
    return re.sub(special, lambda match: _LATEX.get(match[0], "\\" + match[0]), for_terminal(text))


def for_spreadsheet(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula.

    >>> for_spreadsheet("=1+1")
    "'=1+1"
    """
    return "'" + text if re.match(r"\s*[=+\-@]|[\t\r]", text) else text


def for_script(value: object) -> str:
    """JSON that cannot end the `<script>` element that holds it."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
