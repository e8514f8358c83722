"""The few sentences that open the report."""

from collections import Counter
from collections.abc import Sequence

from fcc.errors import counted
from fcc.output.escaping import for_markdown
from fcc.report.page import Page, label_of
from fcc.report.recommendations import TARGETS, Recommendation
from fcc.report.sections.advice import need_in_words
from fcc.report.sections.trade_off import rank_correlation, standings
from fcc.report.studies import Study
from fcc.report.vocabulary import in_words, listed, power_of_ten, signed

_MAX_STUDIES = 6


def write_findings(
    page: Page,
    studies: dict[str, Study],
    advice: dict[str, list[Recommendation]],
    leading: Sequence[str],
) -> None:
    if not studies:
        page.write(
            "The store holds no codes yet. Run `fcc ingest --k 3`, and then `fcc report` again."
        )
        return
    points = list(leading)
    for name, study in list(studies.items())[:_MAX_STUDIES]:
        points.append(
            f"**{for_markdown(study.title)}** (@sec-{name}). {overview(study)} "
            f"{_about_best(advice[name])}{_about_sums(study)}"
        )
    if len(studies) > _MAX_STUDIES:
        points.append(f"The sections below cover {len(studies) - _MAX_STUDIES} more.")
    page.write("\n\n".join(f"- {point}" for point in points))


def overview(study: Study) -> str:
    origins = Counter(study.codes["origin"])
    sentences = []
    if totals := study.totals:
        sentences.append(
            f"Enumeration finds {counted(totals['codes'], 'optimal code')} in "
            f"{counted(totals['groups'], 'group')}, with "
            f"{counted(totals['leaders'], 'chain leader')} and "
            f"{counted(totals['front'], 'point')} on the Pareto front."
        )
    elif origins["front"]:
        sentences.append(
            f"The codes are too many to enumerate, so {origins['front']:,} were built "
            "directly on the Pareto front."
        )
    elif origins["designed"]:
        sentences.append(
            f"The codes are too many to enumerate, so fcc designed {origins['designed']}."
        )
    if origins["user"]:
        sentences.append(f"The store has {counted(origins['user'], 'code')} of your own.")
    return " ".join(sentences)


def _about_best(advice: list[Recommendation]) -> str:
    if not advice:
        return ""
    decoder, parts = advice[0].decoder, []
    for pick in (pick for pick in advice if pick.decoder == decoder):
        reach = ""
        if need := pick.needs[-1]:
            equals = "" if need.is_bound else "= "
            reach = f" ({power_of_ten(TARGETS[-1])} at Eb/N0 {equals}{need_in_words(need)})"
        parts.append(f"for {in_words(pick.rate)} is {label_of(pick.code)}{reach}")
    return f"Under {decoder} decoding, the best evaluated code {', and '.join(parts)}."


def _about_sums(study: Study) -> str:
    if not len(study.rates):
        return ""
    table = standings(study)
    found = {d: rank_correlation(table, d, "upper_sum", "data_ber") for d in ("soft", "hard")}
    parts = [
        f"{signed(value)} under {d} decoding" for d, value in found.items() if value is not None
    ]
    return (
        f" The rank correlation of the upper sum with the data BER is {listed(parts)}."
        if parts
        else ""
    )
