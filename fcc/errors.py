"""The errors that users see: each is one message with the cause and the cure."""

from decimal import Decimal


class FccError(Exception):
    """fcc could not do what was asked. The message gives the cause and the cure.

    Example:
        >>> issubclass(InputError, FccError)
        True
    """


class InputError(FccError, ValueError):
    """The request or one of its files is wrong, or past a limit.

    Example:
        >>> import fcc
        >>> fcc.function("or")
        Traceback (most recent call last):
        fcc.errors.InputError: The number of message bits is missing. Give it with --k, as in --k 3.
    """


def quoted(text: object, limit: int = 60) -> str:
    """Show a user's value in a message: short, and with control characters spelled out.

    >>> quoted("a\\x1bb")
    "'a\\\\x1bb'"
    """
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[:limit] + "…")


def encodable(text: str) -> str:
    """With `?` for each lone surrogate, which is how Python keeps a byte that is not UTF-8."""
    return text.encode(errors="replace").decode()


def amount(count: int) -> str:
    """Show a count of any size briefly.

    >>> amount(2985984), amount(4**4000)
    ('2,985,984', '1.7e+2408')
    """
    return f"{count:,}" if count < 10**12 else f"{Decimal(count):.1e}"


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "code"), counted(1200, "code")
    ('1 code', '1,200 codes')
    """
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
