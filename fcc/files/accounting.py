"""Every table of every file passes through here, so that none is dropped in silence."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path

from fcc.errors import InputError, quoted
from fcc.files.formats.tables import Block

_MOST_NAMED = 8


def choose(
    blocks: Sequence[Block],
    rule: Callable[[list[Block]], list[Block]],
    notices: list[str],
    names_variables: bool,
) -> list[Block]:
    """The tables that `rule` picks. One with a fault is refused, and the others get a notice.

    A script that defines a code has many other variables, so `names_variables` may be false.
    """
    visible = [block for block in blocks if not block.is_hidden]
    if not any(block.has_cells or block.fault for block in visible):
        visible = list(blocks)
    try:
        chosen = rule(visible)
    except InputError:
        _refuse_faults(visible)  # They are the likelier cause.
        raise
    _refuse_faults(chosen)

    used_sheets = {block.sheet for block in chosen}
    for block in blocks:
        is_used = any(block is each for each in chosen)
        if is_used and block.is_hidden:
            notices.append(f"Read the hidden sheet {quoted(block.sheet)}.")
        if is_used:
            notices += [f"Left out {what}." for what in block.left_out]
            notices += block.notices
        elif block.sheet not in used_sheets:
            if block.has_cells or block.fault or (names_variables and block.left_out):
                kind = "hidden sheet" if block.is_hidden else "sheet"
                notices.append(f"Left out the {kind} {quoted(block.sheet)}.")
        elif names_variables and (block.has_cells or block.fault):
            what = quoted(block.name) if block.name else f"the table at {block.rows[0].place}"
            notices.append(f"Left out {what}.")
    return chosen


def _refuse_faults(blocks: Sequence[Block]) -> None:
    for block in blocks:
        if block.fault:
            raise InputError(block.fault)


def unused_columns(names: Sequence[str]) -> list[str]:
    """The notice for these, if there are any."""
    if not names:
        return []
    shown = [quoted(name) for name in names[:_MOST_NAMED]]
    more = f" and {len(names) - len(shown):,} more" if len(names) > len(shown) else ""
    return [f"Left out the {'column' if len(names) == 1 else 'columns'} {', '.join(shown)}{more}."]


def tell(source: Path | str, notices: Sequence[str]) -> None:
    """One line for each file."""
    if notices:
        logging.getLogger("fcc").warning("%s: %s", source, " ".join(dict.fromkeys(notices)))
