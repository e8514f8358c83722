"""Which code should I use?"""

from fcc.report.page import Page, bits, label_of, unbroken
from fcc.report.recommendations import TARGETS, Need, Recommendation
from fcc.report.studies import Study
from fcc.report.vocabulary import DECODERS, in_words, power_of_ten, signed


def write_advice(page: Page, study: Study, name: str, advice: list[Recommendation]) -> None:
    if not advice:
        return
    page.write("### Which code should I use?")
    rows = [
        [
            f"{unbroken(pick.decoder)}, {unbroken(in_words(pick.rate))}",
            label_of(pick.code),
            *map(_need_cell, pick.needs),
        ]
        for pick in sorted(advice, key=lambda pick: list(DECODERS).index(pick.decoder))
    ]
    needs = [need for pick in advice for need in pick.needs]
    caption = (
        "The best of the evaluated codes, by the Eb/N0 that it needs. In grey is its gain over "
        "sending the message uncoded; a negative gain is a loss. Where sampled rates are "
        "close, more frames may change the choice."
    )
    caption += " A value with ≤ is read off the union bound." * any(
        need and need.is_bound for need in needs
    )
    caption += (
        " A dash means that the stored SNRs do not span the target: ingest a wider `--snr`."
        * (None in needs)
    )
    header = [
        "Decoder and goal",
        "Best code",
        *(f"Eb/N0 for {power_of_ten(target)}" for target in TARGETS),
    ]
    page.table(f"{name}-advice", header, "llrr", rows, caption)

    codes = {pick.code["code_id"]: pick.code for pick in advice}.values()
    if all(code["codewords"] for code in codes):
        page.write(
            "Their codewords, in message order:",
            "\n".join(f"- {label_of(c)}: {bits(c['codewords'])}" for c in codes),
        )
    else:
        queries = (
            (
                f'- {label_of(c)}: `fcc sql "select codewords from codes where code_id = '
                f'{c["code_id"]}"`'
            )
            for c in codes
        )
        page.write(
            "Their codewords are too many to print. These commands give them:", "\n".join(queries)
        )


def need_in_words(need: Need) -> str:
    return unbroken(f"{'≤ ' * need.is_bound}{need.ebn0_db:.2f} dB".replace("-", "−"))


def _need_cell(need: Need | None) -> str:
    if need is None:
        return "–"
    gain = "" if need.gain_db is None else f"{signed(need.gain_db)} dB"
    return f"{need_in_words(need)} [{gain}]{{.gain}}"
