"""fcc merge"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from fcc.cli.options import Db
from fcc.cli.printing import say
from fcc.store.location import store_path

_KINDS = {
    "_codes": "codes",
    "_batches": "batches",
    "frames": "single frames",
    "_importance_sums": "importance sums",
}


def merge(
    others: Annotated[
        list[Path], Argument(metavar="OTHER...", help="Stores to read. They are not changed.")
    ],
    db: Db = None,
) -> None:
    """Add other stores to this one. A batch that both have counts once."""
    from fcc.store import merging

    for source, added in merging.merge(store_path(db), others):
        counts = ", ".join(f"{kind}: {added[table]:,}" for table, kind in _KINDS.items())
        say(
            f"Added from {source}: {counts}."
            if any(added.values())
            else f"{source} has nothing new."
        )
