"""Binary matrices, with each row as an integer whose highest bit is the first column."""

from collections.abc import Sequence

from fcc.codes.limits import MAX_LENGTH, MAX_MESSAGE_BITS
from fcc.errors import InputError, quoted


def parse_rows(rows: Sequence[str]) -> tuple[list[int], int]:
    """The rows, and their length."""
    n = len(rows[0]) if rows else 0
    if not 1 <= n <= MAX_LENGTH:
        raise InputError(f"The matrix has {n:,} columns. Give 1 to the limit of {MAX_LENGTH}.")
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


def is_independent(rows: Sequence[int]) -> bool:
    return len(rows) <= MAX_LENGTH and len(reduced(rows)) == len(rows)


def span(generator: Sequence[int]) -> list[int]:
    """uG for each message u. The first row goes with the most significant bit.

    >>> span([0b101, 0b011])
    [0, 3, 5, 6]
    """
    if not is_independent(generator):
        raise InputError(
            f"The generator has {len(generator):,} rows but rank {len(reduced(generator))}, so "
            "some messages would share a codeword. Remove the rows that depend on others."
        )
    if len(generator) > MAX_MESSAGE_BITS:
        raise InputError(
            f"The code has k = {len(generator)} message bits. "
            f"Keep to the limit of {MAX_MESSAGE_BITS}."
        )
    words = [0]
    for row in reversed(generator):
        words += [word ^ row for word in words]
    return words


def null_space(checks: Sequence[int], n: int) -> list[int]:
    """The generator that is systematic on the first information set."""
    basis = reduced(checks, from_right=True)
    if len(basis) == n:
        raise InputError(
            f"The {n} columns of the parity-check matrix are independent, so the only codeword "
            "is zero. Give a row for each check, and a column for each bit."
        )
    free = (1 << place for place in reversed(range(n)) if 1 << place not in basis)
    return [bit | sum(pivot for pivot, row in basis.items() if row & bit) for bit in free]
