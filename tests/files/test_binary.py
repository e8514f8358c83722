import io
import random
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
from odf import opendocument, table, text

import fcc
from tests.files.test_files import file_with
from tests.files.test_notations import BITS, MESSAGES, WORDS, G, H


def saved(save, *arguments, **options):
    out = io.BytesIO()
    save(out, *arguments, **options)
    return out.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row if isinstance(row, dict) else list(row))
    return saved(book.save)


def ods(rows, **repeats):
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for cells in rows:
        sheet.addElement(row := table.TableRow(**repeats))
        for content in cells:
            row.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=content))
    document.spreadsheet.addElement(sheet)
    return saved(document.save)


CODES = {
    "npy": lambda: saved(np.save, BITS.astype(bool)),
    "npy of symbols": lambda: saved(np.save, 1 - 2.0 * BITS),
    "npy of strings": lambda: saved(np.save, np.array(WORDS)),
    "npz": lambda: saved(np.savez_compressed, H=H, n=6, snr=np.arange(5)),
    "mat": lambda: saved(scipy.io.savemat, {"G": G, "H": H, "k": 3}, do_compression=True),
    "mat, sparse": lambda: saved(scipy.io.savemat, {"H": scipy.sparse.csc_array(H * 1.0)}),
    "mat, a struct": lambda: saved(scipy.io.savemat, {"code": {"G": G, "name": "mine"}}),
    "xlsx": lambda: xlsx(notes=[["My code"]], H=[[], *([None, *row] for row in H.tolist())]),
    "ods": lambda: ods([["Title"], ["Message", "Codeword"], *zip(MESSAGES, WORDS, strict=True)]),
}


@pytest.mark.parametrize("kind", CODES)
def test_codes(kind, caplog):
    assert fcc.read_codes(file_with(CODES[kind]()))[0].codewords == WORDS
    assert not caplog.text


@pytest.mark.parametrize(
    "make",
    [
        lambda: saved(np.save, [0, 1, 1, 2]),
        lambda: saved(np.savez, f=[[0.0], [1], [1], [2]], k=2),
        lambda: saved(scipy.io.savemat, {"weights": [0, 1, 1, 2]}),
        lambda: xlsx(one=[["u1", "u2", "f"], [0, 0, 0], [0, 1, 1], [1, 1, 2], [1, 0, 1]]),
        lambda: "f = [0 1 1 ...\n 2];",
        lambda: "[0 1 1\n 2]",
        lambda: "00 -> 0\n01 -> 1\n11 -> 2\n10 -> 1",
        lambda: (
            "\\begin{tabular}{cc} message & value \\\\ 00&0\\\\01&1\\\\10&1\\\\11&2 \\end{tabular}"
        ),
    ],
)
def test_truth_tables(make):
    assert fcc.function(f"file:{file_with(make())}").values == (0, 1, 1, 2)


def padded(content):
    with zipfile.ZipFile(out := io.BytesIO(content), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("more.xml", bytes(9 << 20))
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: saved(np.save, np.array([{}, []], object)), "never loaded"),
        (lambda: saved(np.savez_compressed, G=np.zeros(1 << 21)), "Unpacked.*limit of 8 MB"),
        (
            lambda: saved(scipy.io.savemat, {"G": np.zeros(1 << 21)}, do_compression=True),
            "Unpacked",
        ),
        (lambda: padded(CODES["xlsx"]()), "Unpacked"),
        (lambda: xlsx(far=[[1], *[[]] * 999, {"XFD": 1}]), "spans more"),
        (lambda: ods([["1"] * 9], numberrowsrepeated=10**6), "spans more"),
        (lambda: xlsx(lost=[["codeword"], [0], [11], [101], [110]]), "leading zeros"),
        (lambda: b"MATLAB 7.3 MAT-file" + bytes(500), "-v7"),
    ],
)
def test_refusals(make, complaint):
    with pytest.raises(fcc.InputError, match=complaint):
        fcc.read_codes(file_with(make()))


@pytest.mark.parametrize("kind", CODES)
def test_a_file_that_is_cut_short_is_refused(kind):
    content = CODES[kind]()
    for length in random.Random(0).sample(range(8, len(content) // 2), 8):
        with pytest.raises(fcc.InputError):
            fcc.read_codes(file_with(content[:length]))


def test_an_error_counts_only_in_the_sheet_that_is_read(caplog):
    content = xlsx(G=G.tolist(), scratch=[[1, "#REF!"], [2, "=A1"]])
    assert fcc.read_codes(file_with(content))[0].codewords == WORDS
    assert "Left out the sheet 'scratch'" in caplog.text


def test_a_formula_that_libreoffice_never_computed():
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="G")
    sheet.addElement(row := table.TableRow())
    row.addElement(table.TableCell(formula="of:=1"))
    document.spreadsheet.addElement(sheet)
    with pytest.raises(fcc.InputError, match="Row 1 of the sheet 'G' has a formula"):
        fcc.read_codes(file_with(saved(document.save)))


def test_a_workspace_with_a_large_sparse_matrix_and_a_string():
    def element(kind, content):
        return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)

    numbers = saved(scipy.io.savemat, {"x": np.arange(6, dtype=np.uint32)})[128:]
    names = b"".join(element(1, name) for name in (b"title", b"MCOS", b"string"))
    string = element(14, element(6, struct.pack("<II", 17, 0)) + names + numbers)  # an opaque class
    workspace = saved(scipy.io.savemat, {"G": G, "grid": scipy.sparse.eye_array(9000).tocsc()})
    assert fcc.read_codes(file_with(workspace + string))[0].codewords == WORDS


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "bsr"])
def test_sparse_matrices(layout):
    content = saved(scipy.sparse.save_npz, scipy.sparse.coo_array(H).asformat(layout))
    assert fcc.read_codes(file_with(content), as_="parity-check")[0].codewords == WORDS
