"""The report on decoders that reject."""

import re

import pytest

import fcc
from tests.report.pages import report, words_of
from tests.support import EXAMPLES


@pytest.fixture(scope="module")
def oven_db(shared):
    def ingest(path):
        alarm = fcc.function("armed and temp > limit", fields="temp:i12,limit:i12,armed:u1")
        codes = [fcc.design(alarm, t=2).code, "extended-hamming:31,25", "crc:8,0x07,25"]
        asked = {"channel": "bsc", "p": "1e-5:1e-3", "precision": "5%", "decoder": "hard,bounded"}
        log = f"log:{EXAMPLES / 'oven-synthetic.csv'}"
        fcc.ingest(alarm, codes=codes, prior=log, baselines=True, **asked, db=path)

    return shared("oven.duckdb", ingest)


@pytest.mark.slow
def test_both_rates_the_front_and_pure_noise(oven_db, tmp_path, browse):
    text = words_of(path := report(oven_db, tmp_path))
    assert re.search(r"crc:8,0x07,25 8 parity bits detect 9.\d\de-15 3.29e-3", text)
    assert re.search(r"4 parity bits detect ★ 4.\d\de-20", text)
    # Of pure noise, 2^-r is accepted.
    assert re.search(r"4 parity bits detect (\S+ at p = \S+ ){2}6.25e-2", text)
    assert re.search(r"8 parity bits detect (\S+ at p = \S+ ){2}3.91e-3", text)
    assert "with hard decoding" in text.partition("Explore Choose")[0]
    assert not re.search("(detect|bounded:.), function BER", text)
    assert browse(path, width=390).locator("[data-chart$=rejections-front]").count() == 1


def test_no_winner_is_named_among_them(oven_db, tmp_path):
    text = words_of(report(oven_db, tmp_path, "--where", "decoder <> 'hard'"))
    assert "nothing beats these in both" in text
    # The FCC is the whole front, and leaves its data as the channel gave it.
    assert re.search(r"4 parity bits bounded:2 ★ \S+ \S+ 1.0\de-4", text)
    assert "let less wrong data through" in text
    assert not re.search("Best code|fewer errors|Which code should", text)


def test_the_worst_rate_is_not_claimed_from_a_few_levels(db, tmp_path):
    fcc.ingest("majority", 33, channel="bsc", p=0.01, decoder="detect", precision="5%", db=db)
    assert re.search(r"not known \S+ up to p = 0.01", words_of(report(db, tmp_path)))


@pytest.mark.slow
def test_the_baselines_are_counted_named_and_drawn_alike_everywhere(oven_db, tmp_path, browse):
    text = words_of(path := report(oven_db, tmp_path))
    assert "covers 5 codes (2 of them added as baselines)" in text
    assert re.search(r"\de-6 bch:37,25 hard, data BER .{,99}\de-5 hamming:30,25 hard, ", text)
    page = browse(path)
    legends = page.eval_on_selector_all(
        ".role-legend-entry",
        """legends => legends.map(legend => [...legend.querySelectorAll('.role-legend-label')].map(
            label => [label.textContent.split(', ')[0], ...['fill', 'stroke'].map(
                name => label.parentNode.querySelector('path').getAttribute(name))]))""",
    )
    colours = {}
    for label, *paints in (entry for legend in legends for entry in legend):
        colours.setdefault(label, []).append(
            next(each for each in paints if (each and "#" in each) or each == "black")
        )
    assert len(colours["bch:37,25"]) == 5  # findings, explorer, rejections, alarms and trade-off
    assert all(len(set(each)) == 1 for each in colours.values())
    assert set(colours["uncoded"]) == {"#000000"}


def test_a_crc_that_only_guesses_is_said_to_be_misused(oven_db, tmp_path):
    guessing = words_of(report(oven_db, tmp_path, "--where", "decoder = 'hard'"))
    assert "crc:8,0x07,25 with --decoder detect" in guessing
    assert "extended-hamming:31,25 with --decoder bounded:1" in guessing
    assert "must guess" not in words_of(report(oven_db, tmp_path, "--where", "p = 1e-4"))
