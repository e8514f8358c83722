import csv
import html
import os
import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

import fcc
from fcc.report import building
from fcc.report.rendering import find_quarto
from fcc.store.opening import prepare
from tests import oracle
from tests.support import EXAMPLES, GROUP_17, HOSTILE_NAMES, PUBLISHED, change, refusal, run


def report(db, folder, *more):
    path = folder / "report.html"
    result = run("report", "--db", db, "--output", path, *more)
    assert (result.exit_code, result.stdout) == (0, f"{path}\n"), result.output
    return path


def words_of(path):
    body = path.read_text("utf-8").split("</head>")[-1]
    return " ".join(html.unescape(re.sub("<[^>]*>", "", re.sub("</t[dh]>", " ", body))).split())


@pytest.fixture(scope="module")
def paper_report(paper_db, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FCC_RENDERER", "pandoc")
        return report(paper_db, tmp_path_factory.mktemp("report"))


@pytest.fixture
def browse():
    program = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if program is None:
        pytest.skip("no Chromium on the PATH, so the page was not opened in a browser")

    def open_offline(path, width=1200):
        page, problems = (
            browser.new_page(offline=True, viewport={"width": width, "height": 900}),
            [],
        )
        page.on(
            "console", lambda note: note.type in ("error", "warning") and problems.append(note.text)
        )
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on(
            "request",
            lambda request: request.url.startswith("http") and problems.append(request.url),
        )
        page.goto(path.as_uri())
        page.wait_for_selector("html[data-charts-drawn]", timeout=120_000)
        marks = page.eval_on_selector_all(
            ".chart", "slots => slots.map(s => s.querySelectorAll('.role-mark path').length)"
        )
        assert problems == []
        assert all(marks)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=program, args=quiet)
        yield open_offline
        browser.close()


def test_the_paper_is_all_there(paper_report):
    text, source = words_of(paper_report), paper_report.read_text("utf-8")
    assert (
        text.index("The paper (Section 4). Of 27 claims")
        < text.index("Figure 1.")
        < text.index("fcc ingest --k 3")
    )
    for codewords in [*PUBLISHED["k2_codes"].values(), *PUBLISHED["k3_representatives"].values()]:
        assert codewords in text
    assert "1 2, 3, 4, 6, 7, 9, 11 and 12 0 3 3 3" in text
    assert "000 0 2 2 1 2 1 1 0" in text
    for k in (2, 3):
        for decoder in ("soft", "hard"):
            for part in ("data-ber", "func-ber", "directions-all", "directions-close-up"):
                assert f'data-chart="or-k{k}-{decoder}-{part}"' in source
    assert 'data-chart="or-k3-rare-func-ber"' in source
    assert "Rendered with Quarto" not in source
    assert paper_report.stat().st_size < 5e6


def test_the_advice_matches_a_plain_bisection(paper_report):
    def needed(codewords, target):
        low, high = 0, 20
        while high - low > 1e-4:
            middle = (low + high) / 2
            rate = oracle.exact_hard_rates(codewords, [0] + [1] * 7, middle, False)["data_ber"]
            low, high = (middle, high) if rate > target else (low, middle)
        return low

    expected = []
    for target in (1e-3, 1e-5):
        coded = needed(PUBLISHED["k3_representatives"]["53"].split(), target)
        expected += [coded, needed(oracle.bit_strings(3), target) - coded]
    row = re.search("hard, data BER group 53" + r" (\S+) dB" * 4, words_of(paper_report))
    shown = [float(number.replace("−", "-")) for number in row.groups()]
    assert shown == pytest.approx(expected, abs=0.01)


def test_in_a_browser(paper_report, browse):
    page = browse(paper_report, width=375)
    assert page.locator(".chart svg").count() == 42
    assert (
        page.eval_on_selector_all(
            "table", "all => all.filter(t => t.scrollWidth > t.clientWidth + 1).length"
        )
        == 0
    )

    chart = page.locator('[data-chart="or-k3-soft-data-ber"]')
    chart.locator(".role-mark.mark-symbol path").last.hover(force=True)
    assert "Es/N0" in page.locator("#vg-tooltip-element").inner_text()
    markers = chart.locator('.role-mark.mark-symbol path[opacity="1"]')
    everything = markers.count()
    chart.locator(".role-legend-label text", has_text="group 41").click(force=True)
    page.wait_for_timeout(300)
    assert markers.count() == everything / 6


def test_with_real_quarto(paper_db, tmp_path, monkeypatch, request):
    if not find_quarto():
        pytest.skip("Quarto was not found, so only pandoc was tried")
    monkeypatch.delenv("FCC_RENDERER")
    path = report(paper_db, tmp_path)
    assert 'content="quarto' in path.read_text("utf-8")
    assert "?@" not in words_of(path)
    assert request.getfixturevalue("browse")(path).locator(".chart svg").count() == 42


@pytest.mark.skipif(os.name != "posix", reason="needs a shell script")
@pytest.mark.parametrize(
    "script",
    [
        "echo ERROR: broken >&2; exit 1",
        "touch report.html; echo WARNING Unable to resolve crossref @fig-x >&2",
    ],
)
def test_a_failed_render_leaves_the_earlier_file(db, tmp_path, monkeypatch, script):
    failing = tmp_path / "failing"
    failing.write_text(f"#!/bin/sh\n{script}\n")
    failing.chmod(0o755)
    monkeypatch.setattr("fcc.report.rendering.find_quarto", lambda: str(failing))
    monkeypatch.delenv("FCC_RENDERER")
    prepare(db)
    (tmp_path / "report.html").write_text("earlier")
    assert "Quarto failed" in refusal("report", "--db", db, code=1)
    assert (tmp_path / "report.html").read_text() == "earlier"


def test_an_empty_store_and_a_missing_one(db, tmp_path, monkeypatch):
    assert "no store" in refusal("report", "--db", db)
    prepare(db)
    monkeypatch.delenv("FCC_RENDERER")
    monkeypatch.setattr("fcc.report.rendering.find_quarto", lambda: None)
    assert run("report", "--db", db).stderr == "Rendered with pandoc, as Quarto was not found.\n"
    assert "holds no codes yet" in words_of(tmp_path / "report.html")


def test_the_report_follows_the_store(db, tmp_path, browse):
    quick = {"frames": 1, "db": db}
    fcc.ingest("or", 3, select=17, snr=4, decoder="soft", **quick)
    fcc.ingest("and", 2, 2, snr="20,25", decoder="soft,hard-random", **quick)
    fcc.ingest("weight", 2, snr="0,2", snr_type="esn0", decoder="soft-map", **quick)
    fcc.ingest("nor", 6, snr="6,60", method="importance", **quick)
    fcc.ingest("majority", 3, select="none", db=db)
    fcc.ingest([7, 7], snr=0, decoder="hard", **quick)
    fcc.ingest("identity", codes=EXAMPLES / "hamming-7-4.txt", snr="0,4", decoder="hard", **quick)
    path = report(db, tmp_path)
    text = words_of(path)
    for heading in (
        "OR, k = 3, t = 1",
        "AND, k = 2, t = 2",
        "weight, k = 2",
        "NOR, k = 6",
        "majority",
        "table:7,7",
        "identity, k = 4",
    ):
        assert f"Function {heading}" in text
    assert "An arrow marks the upper bound" in text
    assert not re.search(r"\b(None|nan|inf|null)\b", text)
    assert browse(path, width=375).locator('[data-chart="and-k2-t2-soft-func-ber"]').count() == 1


def test_names_stay_text(db, tmp_path, browse):
    codes = [
        fcc.Code([w + "0" * i for w in GROUP_17.split()], name)
        for i, name in enumerate(HOSTILE_NAMES)
    ]
    function = fcc.function("or", 3, name="<i>f</i> {#x} `y")
    fcc.ingest(function, codes=codes, snr="0,2", decoder="soft", frames=1e5, db=db)
    page = browse(report(db, tmp_path))
    assert "Function <i>f</i> {#x} `y, k" in page.inner_text("main")
    for name in HOSTILE_NAMES:
        assert name in page.locator("td").all_inner_texts()
        assert name in page.locator(".chart").first.locator("svg text").all_text_contents()


def test_figures(db, tmp_path):
    fcc.ingest(
        "identity", codes=fcc.Code("000 111", "=1+1"), snr="0,3", decoder="soft", frames=1, db=db
    )
    report(db, tmp_path, "--figures", tmp_path / "figures")
    stem = tmp_path / "figures" / "identity-k1-soft-data-ber"
    for suffix, start in ((".pdf", b"%PDF"), (".png", b"\x89PNG"), (".svg", b"<svg")):
        assert stem.with_suffix(suffix).read_bytes().startswith(start)
    table = [
        row
        for row in csv.DictReader(stem.with_suffix(".csv").read_text().splitlines())
        if row["method"] == "simulated"
    ]
    stored = fcc.query("select data_ber from error_rates order by ebn0_db", db=db)["data_ber"]
    assert [(row["label"], float(row["value"])) for row in table] == [
        ("'=1+1", value) for value in stored
    ]


def test_numbers_come_from_the_store(paper_copy, tmp_path, monkeypatch):
    change(paper_copy, "update _groups set code_count = 108 where dm_group = 30")
    monkeypatch.setattr(building, "write_error_rates", lambda *_: None)  # the slow part
    assert "finds 532 optimal codes" in words_of(report(paper_copy, tmp_path))
