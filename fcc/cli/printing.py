"""Results go to stdout, and notices to stderr."""

import logging
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from fcc.cli.options import Format
from fcc.output.escaping import for_terminal
from fcc.output.tables import as_json, shown, write_rows


def tell(notice: str) -> None:
    print(_harmless(notice), file=sys.stderr, flush=True)


def say(result: str = "") -> None:
    print(_harmless(result))


def _harmless(text: str) -> str:
    return "\n".join(map(for_terminal, text.split("\n")))


def print_records(records: Sequence[Mapping[str, object]], form: Format) -> None:
    """One record is one JSON object. A table stands on its side, as the fields are many."""
    if form is Format.TABLE:
        for record in records:
            width = max(map(len, record))
            for field, value in record.items():
                say(f"{field:<{width}}  {for_terminal(shown(value))}".rstrip())
    elif form is Format.JSON and len(records) == 1:
        print(as_json(dict(records[0])))
    else:
        write_rows(list(records[0]), (list(r.values()) for r in records), form, sys.stdout)


class _Notices(logging.Handler):
    """Each once, though a command may read its function for every code or case."""

    def __init__(self) -> None:
        super().__init__()
        self._told: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (notice := record.getMessage()) not in self._told:
            self._told.add(notice)
            tell(notice)


@contextmanager
def notices_on_stderr() -> Iterator[None]:
    logger, handler = logging.getLogger("fcc"), _Notices()
    level = logger.level
    logger.setLevel(logging.INFO)
    for name in ("distributed.client", "distributed.batched", "distributed.core"):
        logging.getLogger(name).disabled = True  # They print tracebacks of what we explain.
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
