"""From one table to a code: is it a matrix or a codebook, and which row is which message?"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from fcc.codes.arrays import all_messages, digits_of, spanned, spelled
from fcc.codes.binary_matrices import is_independent, rank
from fcc.codes.code import AnyCode
from fcc.codes.function import AnyFunction
from fcc.codes.kinds.table_code import Code
from fcc.codes.limits import (
    MAX_BITS_BY_WEIGHT,
    MAX_CHECKS,
    MAX_LENGTH,
    MAX_MESSAGES,
    PRIMES,
    check_alphabet,
    check_message_bits,
    check_whole,
    digits_for,
)
from fcc.errors import InputError, counted, quoted
from fcc.files.formats.names import CODEBOOK, GENERATOR, KINDS, PARITY_CHECK
from fcc.files.formats.tables import Record, bit_strings, check_distinct, in_message_order

ORDERS = ("file", "prefix")


@dataclass(frozen=True)
class Settings:
    """The flags that settle what a file leaves open."""

    kind: str | None = None
    order: str | None = None
    n: int | None = None
    q: int = 2
    transpose: bool = False
    # For a table by value: the functions that it may be read against, in the order to try them.
    functions: Callable[[], Iterable[AnyFunction]] | None = field(default=None, compare=False)
    has_fields: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        for flag, value, choices in (("--as", self.kind, KINDS), ("--order", self.order, ORDERS)):
            if value is not None and value not in choices:
                raise InputError(f"{flag} is {quoted(value)}. Choose from {', '.join(choices)}.")
        if self.n is not None:
            check_whole("--n", self.n, 1, MAX_BITS_BY_WEIGHT + MAX_LENGTH)
        check_alphabet(self.q)


@dataclass
class Account:
    """How a table was read, and the choices that nothing settled."""

    how: list[str] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)


def code_from(
    records: Sequence[Record], name: str, said: str | None, settings: Settings, account: Account
) -> AnyCode:
    """`said` is the kind of table that the file says this is."""
    kind, q = settings.kind or said, settings.q
    by_column = "message" in records[0].fields and kind == CODEBOOK and settings.order is None
    records = in_message_order(records, q) if by_column else records
    words = _words(records, settings)
    if settings.transpose or (
        kind in (GENERATOR, PARITY_CHECK) and q == 2 and _is_on_its_side(words)
    ):
        words = ["".join(column) for column in zip(*words, strict=True)]
        records = [Record(f"column {number}", {}) for number in range(1, len(words) + 1)]
        by_column = False
        account.how.append("transposed")
        if not settings.transpose:
            account.choices.append(
                "The matrix has more rows than columns, so its columns were read as rows. "
                "--transpose does that with no notice."
            )
    if settings.n not in (None, len(words[0])):
        raise InputError(
            f"The words have length {len(words[0])}, but --n is {settings.n}. Drop it."
        )
    kind = kind or _guess_kind(words, q, account)
    if kind == CODEBOOK:
        if len(words[0]) > MAX_LENGTH:
            raise records[0].error(
                f"the codeword has {len(words[0]):,} bits. Keep to the limit of {MAX_LENGTH}, or "
                "for a linear code, give its matrix with --as generator or --as parity-check."
            )
        check_distinct(records, words, "codeword")
        _check_count(records, words, q)
        account.how.insert(0, f"a codebook of {counted(len(words), 'word')}")
    elif isinstance(code := _from_matrix(words, name, kind, q, account), Code):
        words = list(code.codewords)
    elif settings.order == "prefix":
        raise InputError(
            f"--order prefix sorts codewords, and k = {code.k:,} has too many. Drop it."
        )
    else:
        return code
    if by_column:
        account.how.append("ordered by its messages")
    elif kind == CODEBOOK or settings.order == "prefix":
        words = _ordered(words, settings, account)
    return Code(words, name, q=q)


def _words(records: Sequence[Record], settings: Settings) -> list[str]:
    fields, q = records[0].fields, settings.q
    if settings.transpose:  # Then --n is the number of rows.
        settings = replace(settings, n=None)
    if "message" in fields and "parity" in fields:
        messages = bit_strings(records, "message", q)
        parities = bit_strings(records, "parity", q, settings.n and settings.n - len(messages[0]))
        words = [message + parity for message, parity in zip(messages, parities, strict=True)]
        given = bit_strings(records, "codeword", q, settings.n) if "codeword" in fields else words
        for record, word, codeword in zip(records, words, given, strict=True):
            if word != codeword:
                raise record.error(
                    f"the codeword {codeword} is not message and parity, {word}. Correct one."
                )
        return words
    if "codeword" in fields:
        return bit_strings(records, "codeword", q, settings.n)
    raise records[0].error("there is no codeword. Give a codeword column, or message and parity.")


def _is_on_its_side(rows: list[str]) -> bool:
    """As it stands, it would have dependent rows as a generator, and no codeword as checks."""
    width = len(rows[0])
    return len(rows) > width == rank([int(row, 2) for row in rows])


def _is_surely_a_codebook(words: list[str], q: int) -> bool:
    """Whether it is systematic at either end, or closed under addition."""
    k = digits_for(len(words), q)
    if _covers(words, k) or _covers([word[::-1] for word in words], k):
        return True
    if q == 2:
        return len(words) == 1 << rank([int(word, 2) for word in words])
    digits, known = digits_of(words), set(words)
    return len(words) <= MAX_MESSAGES and all(
        known.issuperset(spelled((digits + row) % q)) for row in digits[:: max(1, len(words) // 64)]
    )


def _guess_kind(words: list[str], q: int, account: Account) -> str:
    if q != 2 or not is_independent([int(word, 2) for word in words]):
        if not _is_surely_a_codebook(words, q):
            account.choices.append(
                f"Read {counted(len(words), 'row')} as a codebook. If that is right, give --as "
                "codebook. If it is a matrix, give --as parity-check, or for one stored by "
                "columns, --as generator --transpose."
            )
        return CODEBOOK
    count, k = len(words), len(words).bit_length() - 1
    units = {column for column in zip(*words, strict=True) if column.count("1") == 1}
    is_codebook = count == 1 << k > 1 and (len(units) < count or _covers(words, k))
    if len(words[0]) > MAX_LENGTH and count <= MAX_CHECKS:  # Nothing else is within the limits.
        account.choices.append(
            f"Read {counted(count, 'row')} as a parity-check matrix. If that is right, give --as "
            "parity-check."
        )
        return PARITY_CHECK
    is_codebook &= len(words[0]) <= MAX_LENGTH
    kind, others = (CODEBOOK, GENERATOR) if is_codebook else (GENERATOR, CODEBOOK)
    could_be = [others, PARITY_CHECK] if count == 1 << k > 1 else [PARITY_CHECK]
    account.choices.append(
        f"Read {counted(count, 'row')} as a {kind} with k = {k if is_codebook else count}. "
        f"If that is wrong, give {' or '.join(f'--as {other}' for other in could_be)}."
    )
    return kind


def _covers(words: list[str], k: int) -> bool:
    return len({word[:k] for word in words}) == len(words)


def _from_matrix(rows: list[str], name: str, kind: str, q: int, account: Account) -> AnyCode:
    if q != 2 and (kind != GENERATOR or q not in PRIMES):
        raise InputError(
            f"With --q {q}, give the codewords. Past GF(2), only a generator is read, for prime q."
        )
    account.how.insert(0, f"a {len(rows)} × {len(rows[0])} {kind} matrix")
    try:
        if q != 2:
            check_message_bits(len(rows), q)
            return Code(spanned(digits_of(rows), q), name, q=q)
        return (Code.from_generator if kind == GENERATOR else Code.from_parity_check)(rows, name)
    except InputError as error:
        raise InputError(
            f"{error} If this is no {kind} matrix, say what it is with --as."
        ) from None


def _ordered(words: list[str], settings: Settings, account: Account) -> list[str]:
    k = digits_for(len(words), settings.q)
    counting = set(zip(*all_messages(k, settings.q), strict=True))
    counts_up = counting <= set(zip(*words, strict=True))
    if settings.order == "prefix" and not _covers(words, k):
        raise InputError(f"The first {k} digits miss some messages. Give --order file.")
    if settings.order == "file" or not _covers(words, k) or (counts_up and not settings.order):
        account.how.append("in the file's order")
        return words
    account.how.append(f"ordered by the first {k} digits")
    if not settings.order:
        account.choices.append(
            f"Sorted the rows, taking the first {k} digits of each as its message. "
            "To keep them in the file's order, give --order file."
        )
    return sorted(words)


def _check_count(records: Sequence[Record], words: list[str], q: int) -> None:
    k = digits_for(len(words), q)
    if 1 < len(words) == q**k <= MAX_MESSAGES:
        return
    starts = {word[:k] for word in words}
    missing = [m for m in all_messages(k, q) if m not in starts] if q**k <= MAX_MESSAGES else []
    hint = f" The message {missing[0]} seems to be missing." if k and len(missing) == 1 else ""
    raise records[-1].error(
        f"the code ends with a count of {len(words):,} codewords.{hint} Give one for each message: "
        f"{q}, {q**2}, {q**3}, … up to the limit of {MAX_MESSAGES:,}. "
        "For a parity-check matrix, give --as parity-check; for columns, --transpose."
    )
