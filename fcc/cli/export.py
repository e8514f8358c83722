"""fcc export"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fcc.cli.options import BitsOfTable, Fields, Length, Order, ReadAs, Transpose
from fcc.cli.printing import say
from fcc.errors import InputError, quoted


def export(
    code: Annotated[
        str, Argument(metavar="CODE", help="A file that `fcc design` wrote, or that `check` reads.")
    ],
    function: Annotated[
        str, Option("--function", metavar="F", help="The function whose value is decoded.")
    ],
    name: Annotated[
        str, Option("--name", metavar="NAME", help="A C identifier, to start every name with.")
    ],
    output: Annotated[
        Path, Option("--output", metavar="DIR", help="Where NAME.h, NAME.c and NAME_test.c go.")
    ] = Path(),
    fields: Fields = None,
    k: BitsOfTable = None,
    as_: ReadAs = None,
    order: Order = None,
    n: Length = None,
    transpose: Transpose = False,
) -> None:
    """Write an encoder, a decoder and their test in C."""
    from fcc.exporting import export as exporting
    from fcc.exporting.c_text import check_name
    from fcc.files.interpreting import Settings
    from fcc.files.protection_specs import read_against

    check_name(name)
    settings = read_against(Settings(as_, order, n, 2, transpose), function, fields, k)
    found = exporting.only_code(code, settings)
    if k not in (None, found.k):
        raise InputError(f"{quoted(found.name)} has k = {found.k}, not {k}. Drop --k.")
    for path in exporting.export(found, function, name, output, fields=fields):
        say(str(path))
