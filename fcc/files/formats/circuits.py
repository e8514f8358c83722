"""What the files of logic synthesis share: cubes, and a table whose signals' names mean nothing."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import all_messages
from fcc.files.formats.tables import Block, Row

MAX_OUTPUTS = 256


def covered(cube: str, signals: Sequence[NDArray[np.bool_]], size: int) -> NDArray[np.bool_]:
    """The messages on which each signal has the value that the cube gives it, if it gives one."""
    inside = np.ones(size, np.bool_)
    for mark, signal in zip(cube, signals, strict=True):
        if mark in "01":
            inside &= signal == (mark == "1")
    return inside


def numbered_names(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(1, count + 1)]


def circuit_block(
    inputs: Sequence[str], outputs: Sequence[str], cells: list[list[str]], notices: Sequence[str]
) -> Block:
    """`cells` has the outputs of each message."""
    rows = [
        Row(f"message {message}", [*message, *own])
        for message, own in zip(all_messages(len(inputs)), cells, strict=True)
    ]
    return Block("", rows, header=[*inputs, *outputs], inputs=len(inputs), notices=notices)
