"""fcc report"""

from pathlib import Path
from typing import Annotated

from typer import Option

from fcc.cli.options import Db
from fcc.cli.printing import say
from fcc.store.location import refuse_to_overwrite, store_path


def report(
    output: Annotated[Path, Option(metavar="FILE", help="The HTML file to write.")] = Path(
        "report.html"
    ),
    figures: Annotated[
        Path | None,
        Option(
            metavar="DIR", help="Also write each chart as PDF, SVG and PNG, with its data as CSV."
        ),
    ] = None,
    db: Db = None,
) -> None:
    """Write one self-contained HTML report, and print its path."""
    from fcc.paper.section import PaperAnnex
    from fcc.report.building import build_report

    refuse_to_overwrite(output, store_path(db))
    build_report(store_path(db), output, figures, PaperAnnex)
    say(str(output.absolute()))
