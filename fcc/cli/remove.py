"""fcc remove"""

import sys
from typing import Annotated

from typer import Argument, Option

from fcc.cli.options import Db
from fcc.cli.printing import say
from fcc.errors import FccError, counted
from fcc.store.location import store_path


def remove(
    codes: Annotated[list[str], Argument(metavar="CODE...", help="Names or code_ids.")],
    yes: Annotated[bool, Option("--yes", help="Do not ask first.")] = False,
    db: Db = None,
) -> None:
    """Remove codes from the store, with all their counts."""
    from fcc.store import tidying

    found = tidying.removable(store_path(db), codes)
    for code in found:
        say(f"{code}: {counted(code.points, 'point')}, {counted(code.frames, 'frame')}")
    if not yes:
        sys.stdout.flush()
        print("Remove? [y/N] ", end="", file=sys.stderr, flush=True)
        if (sys.stdin.readline() if sys.stdin else "").strip().lower() not in ("y", "yes"):
            raise FccError("Nothing was removed. Answer y, or give --yes.")
    tidying.remove(store_path(db), found)
    say(f"Removed {counted(len(found), 'code')}.")
