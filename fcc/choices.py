"""A flag that takes one of a few words."""

from collections.abc import Sequence

from fcc.errors import InputError, quoted


def parse_choice(flag: str, value: str, choices: Sequence[str]) -> str:
    if (choice := str(value).strip().lower()) not in choices:
        raise InputError(f"{flag} is {quoted(value)}. Choose from {', '.join(choices)}.")
    return choice
