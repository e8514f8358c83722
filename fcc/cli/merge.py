"""fcc merge"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from fcc.cli.options import Db
from fcc.cli.printing import say
from fcc.store.location import store_path

_KINDS = {
    "codes": ["_codes"],
    "batches": ["_batches"],
    "single frames": ["frames", "_frames"],
    "importance sums": ["_weight_sums"],
    "designs": ["_designs"],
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
        counts = ", ".join(
            f"{kind}: {sum(added[table] for table in tables):,}" for kind, tables in _KINDS.items()
        )
        say(
            f"Added from {source}: {counts}."
            if any(added.values())
            else f"{source} has nothing new."
        )
