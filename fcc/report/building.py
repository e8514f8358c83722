"""From the store to the finished report."""

import re
import shutil
import tempfile
from pathlib import Path

from fcc.output.escaping import for_markdown
from fcc.output.files import check_writable, replacing
from fcc.report.annex import Annex, AnnexLoader
from fcc.report.embedding import write_scripts
from fcc.report.figures import write_figures
from fcc.report.page import Page
from fcc.report.rates import load_rates
from fcc.report.recommendations import Recommendation, recommend
from fcc.report.rendering import render
from fcc.report.sections.advice import write_advice
from fcc.report.sections.codes import write_codes
from fcc.report.sections.error_rates import write_error_rates
from fcc.report.sections.findings import overview, write_findings
from fcc.report.sections.runs import write_runs
from fcc.report.sections.trade_off import write_trade_off
from fcc.report.studies import Study, load_studies
from fcc.resources import SHIPPED
from fcc.store.opening import reading


def build_report(store: Path, output: Path, figures: Path | None, load_annex: AnnexLoader) -> None:
    page, includes = Page(), {}
    with reading(store) as connection:  # Only this long does an ingest have to wait.
        rates = load_rates(connection)
        studies = _by_name(load_studies(connection, rates))
        annex = load_annex(connection, rates)
        write_runs(page, connection)
    includes["runs"] = page.take_text()
    check_writable(output)
    if figures is not None:
        check_writable(figures / "figure")

    advice = {name: recommend(study) if len(study.rates) else [] for name, study in studies.items()}
    write_findings(page, studies, advice, annex.findings())
    includes["findings"] = page.take_text()
    for name, study in studies.items():
        _write_study(page, study, name, advice[name], annex)
    includes["studies"] = page.take_text()
    annex.write_section(page)
    includes["claims"] = page.take_text()

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for source in (SHIPPED / "reports").iterdir():
            if source.is_file():
                shutil.copyfile(source, folder / source.name)
        for name, text in includes.items():
            (folder / f"_{name}.md").write_text(text, "utf-8")
        write_scripts(page.panels, folder)
        html = render(folder)
    with replacing(output) as draft:
        draft.write_bytes(html)
    if figures is not None:
        write_figures(page.panels, figures)


def _by_name(studies: list[Study]) -> dict[str, Study]:
    """Names for anchors and files, made of characters that are safe in both."""
    named: dict[str, Study] = {}
    for study in studies:
        function = (
            "-".join(re.findall("[a-z0-9]+", study.function.lower()))[:30].strip("-") or "function"
        )
        name = f"{function}-k{study.k}" + ("" if study.t in (None, 1) else f"-t{study.t}")
        named[f"{name}-{len(named) + 1}" if name in named else name] = study
    return named


def _write_study(
    page: Page, study: Study, name: str, advice: list[Recommendation], annex: Annex
) -> None:
    page.write(f"## Function {for_markdown(study.title)} {{#sec-{name}}}", overview(study))
    if len(study.rates):
        write_error_rates(page, study, name)
    else:
        page.write(
            "No code has been evaluated yet. An ingest without `--select none` adds the "
            "error rates."
        )
    write_advice(page, study, name, advice)
    write_trade_off(page, study, name)
    write_codes(page, study, name, annex)
