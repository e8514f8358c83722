"""Binary matrices, with each row as an integer whose highest bit is the first column."""

from collections.abc import Sequence

from fcc.codes.limits import check_linear_size
from fcc.errors import InputError, quoted


def parse_rows(rows: Sequence[str]) -> tuple[list[int], int]:
    """The rows, and their length."""
    n = len(rows[0]) if rows else 0
    if not n:
        raise InputError("The matrix has no columns. Give one for each bit of a codeword.")
    if odd := [row for row in rows if len(row) != n or row.strip("01")]:
        raise InputError(f"The row {quoted(odd[0])} is not {n} bits. Give rows of one length.")
    return [int(row, 2) for row in rows], n


def reduced(rows: Sequence[int], from_right: bool = False) -> dict[int, int]:
    """Reduced echelon form: each row under its pivot, which is a single bit."""
    basis: dict[int, int] = {}
    for row in rows:
        for pivot, other in basis.items():
            row ^= other if row & pivot else 0
        if row:
            pivot = row & -row if from_right else 1 << row.bit_length() - 1
            basis = {p: other ^ row if other & pivot else other for p, other in basis.items()}
            basis[pivot] = row
    return basis


def rank(rows: Sequence[int]) -> int:
    by_length: dict[int, int] = {}
    for row in rows:
        while row.bit_length() in by_length:
            row ^= by_length[row.bit_length()]
        if row:
            by_length[row.bit_length()] = row
    return len(by_length)


def is_independent(rows: Sequence[int]) -> bool:
    return rank(rows) == len(rows)


def check_generator(rows: Sequence[int], n: int) -> None:
    if not is_independent(rows):
        raise InputError(
            f"The generator has {len(rows):,} rows but rank {rank(rows):,}, so "
            "some messages would share a codeword. Remove the rows that depend on others."
        )
    check_linear_size(n, len(rows))


def span(generator: Sequence[int]) -> list[int]:
    """uG for each message u. The first row goes with the most significant bit.

    >>> span([0b101, 0b011])
    [0, 3, 5, 6]
    """
    words = [0]
    for row in reversed(generator):
        words += [word ^ row for word in words]
    return words


def null_space(checks: Sequence[int], n: int) -> list[int]:
    """The generator that is systematic on the first information set."""
    if not (k := n - rank(checks)):
        raise InputError(
            f"The {n} columns of the parity-check matrix are independent, so the only codeword "
            "is zero. Give a row for each check, and a column for each bit."
        )
    check_linear_size(n, k)
    basis = reduced(checks, from_right=True)
    free = (1 << place for place in reversed(range(n)) if 1 << place not in basis)
    return [bit | sum(pivot for pivot, row in basis.items() if row & bit) for bit in free]
