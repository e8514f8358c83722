"""fcc rename"""

from typing import Annotated

from typer import Argument

from fcc.cli.options import Db
from fcc.cli.printing import say
from fcc.errors import quoted
from fcc.store.location import store_path


def rename(
    code: Annotated[str, Argument(metavar="CODE", help="Its name or its code_id.")],
    name: Annotated[str, Argument(metavar="NAME", help="Its new name.")],
    db: Db = None,
) -> None:
    """Give a stored code another name."""
    from fcc.store import tidying

    say(f"Renamed {tidying.rename(store_path(db), code, name)} to {quoted(name)}.")
