"""fcc report"""

from pathlib import Path
from typing import Annotated

from typer import Option

from fcc.cli.options import Db, Title, Where
from fcc.cli.printing import say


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
    function: Annotated[
        str | None,
        Option("--function", metavar="NAME", help="Only this function, by its stored name."),
    ] = None,
    k: Annotated[
        int | None, Option("--k", metavar="K", help="Only this many message bits.")
    ] = None,
    where: Where = None,
    title: Title = None,
    db: Db = None,
) -> None:
    """Write one self-contained HTML report, and print its path."""
    from fcc.api import write_report

    say(
        str(
            write_report(
                output, figures=figures, function=function, k=k, where=where, title=title, db=db
            )
        )
    )
