import io
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcc
from fcc.files.formats.text import MAX_BYTES
from tests.support import EXAMPLES, HOSTILE_NAMES

WORDS = ("0000", "0111", "1011", "1101")
BITS = [[int(bit) for bit in word] for word in WORDS]


def saved(**options):
    out = io.StringIO()
    np.savetxt(out, BITS, **options)
    return out.getvalue()


def file_with(content, name="code.txt"):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


LAYOUTS = [
    "0000\n0111\n1011\n1101",
    "1101\n0000\n1011\n0111\n",
    "0000 0111 1011 1101",
    "0000, 0111,\n1011, 1101.",
    "{0000, 0111, 1011, 1101}",
    r"C = \{0000,\,0111,\,1011,\,1101\},",
    "['0000', '0111', '1011', '1101']",
    "0 0 0 0\n0 1 1 1\n1 0 1 1\n1 1 0 1",
    "0;0;0;0\n0;1;1;1\n1;0;1;1\n1;1;0;1",
    "C = [0 0 0 0; 0 1 1 1; 1 0 1 1; 1 1 0 1];",
    "   0.0000000e+00   0.0000000e+00   0.0000000e+00   0.0000000e+00\n"
    + saved().split("\n", 1)[1],
    saved(delimiter=",", fmt="%d", header="u1,u2,p1,p2"),
    str(np.array(BITS)),
    repr(np.array(BITS, float)),
    "Codeword\n0000\n0111\n1011\n1101",
    "message,parity\n11,01\n00,00\n01,11\n10,11",
    " MESSAGE \t Code word \n00\t0000\n01\t0111\n10\t1011\n11\t1101",
    "message,codeword\n3,1101\n0,0000\n1,0111\n2,1011",
    "u1 u2 p1 p2\n0 0 0 0\n0 1 1 1\n1 0 1 1\n1 1 0 1",
    ",p2,p1,u_2,u_1,note\n0,0,0,0,0,x\n1,1,1,1,0,\n2,1,1,0,1,\n3,1,0,1,1,y",
    "Table 3: parity of the OR code\n\n# from the draft\nmessage;parity;\n00;00;\n;;\n"
    "01;11;\n10;11;\n11;01 # last",
    "Hamming (7,4) cousin, k = 2\n% MATLAB\n0000 // zero\n\n0111\n1011\n1101",
    "parity\nmessage,parity\n00,00\n01,11\n10,11\n11,01",
    "Codewords\n0000, 0111, 1011, 1101",
    "sep=;\nmessage;parity\n'00;'00\n'01;'11\n=\"10\";=\"11\"\n11;01",
    "| message | parity |\n|---|---|\n| 00 | 00 |\n| 01 | 11 |\n| 10 | 11 |\n| 11 | 01 |",
    "name,codewords,k\ncode,0000 0111 1011 1101,2",
    json.dumps(WORDS),
    f"```json\n// by hand\n{json.dumps({'codewords': WORDS})}\n```",
    saved(fmt="%.0E"),
    json.dumps(BITS, indent=2),
    json.dumps({"k": 2, "codewords": WORDS}),
    json.dumps([{"name": "code", "codewords": " ".join(WORDS)}]),
    json.dumps({"code": WORDS}),
    json.dumps({word[:2]: word for word in WORDS[::-1]}),
    json.dumps([{"Message": word[:2], "Parity": word[2:]} for word in WORDS]),
]


@pytest.mark.parametrize("text", LAYOUTS)
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")],
)
def test_every_layout_gives_the_same_code(text, encoding, line_end):
    [code] = fcc.read_codes(file_with(text.replace("\n", line_end).encode(encoding)))
    assert (code.name, code.codewords) == ("code", WORDS)


def test_a_windows_code_page_is_read_with_a_notice(caplog):
    text = "name;codeword\n" + "".join(f"café;{word}\n" for word in WORDS)
    assert fcc.read_codes(file_with(text.encode("cp1252")))[0].name == "café"
    assert "Windows-1252" in caplog.text


def test_the_order_of_the_file_counts_only_when_nothing_else_tells():
    assert fcc.read_codes(file_with("001 000 111 110"))[0].codewords == ("001", "000", "111", "110")
    assert fcc.read_codes(file_with("message,codeword\n1,00\n0,11"))[0].codewords == ("11", "00")


def test_names_stay_as_they_are():
    text = "name,codeword\n" + "".join(f'"{n}",{word}\n' for word in WORDS for n in HOSTILE_NAMES)
    assert [code.name for code in fcc.read_codes(file_with(text))] == HOSTILE_NAMES


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("codeword\n0\n111\n1011\n1101", "line 2.*leading zeros"),
        ("message,parity\n0,0\n1,11\n10,11\n11,1", "line 2.*leading zeros"),
        ("message,parity\n00,0\n01,11\n10,11\n11,1", "line 2.*leading zeros"),
        ("codeword\n1.01E+10\n0", "line 2.*spreadsheet"),
        ("0000\n0111\n10110\n1101", "line 3.*length 5"),
        ("0 0 0 0\n0 1 1\n1 0 1 1\n1 1 0 1", "line 2.*length 3"),
        ("0000, 0111, oops\n1011, 1101", "line 1.*stray character 'o'"),
        ("0O00\n0111\n1011\n1101", "line 1.*stray character 'O'"),
        ("0 0 0 0\n0 1 2 1\n1 0 1 1\n1 1 0 1", "line 2.*'2' is not a bit"),
        ("0000\n0111\n1101", "line 3.*message 10 seems to be missing"),
        ("0000\n0111\n0111\n1101", "line 3.*repeated from line 2"),
        ("message,parity\n00,00\n01,11\n11,01", "after line 3.*10 is missing"),
        ("message,parity\n00,00\n01,11\n01,11\n11,01", "line 4.*01 is repeated"),
        ("message,parity\n00,00\n01,\n10,11\n11,01", "line 3.*parity is missing"),
        ("message,parity\n0,00,1\n1,11", "line 2.*more cells"),
        ("message,parity,codeword\n0,00,000\n1,11,110", "line 3.*is not message and parity"),
        ("name,codeword\na,00\n,11", "line 3.*name is missing"),
        ("codeword,Codeword\n00,00\n11,11", "line 1.*repeated"),
        ("parity\n00\n11", "line 2.*no codeword"),
        ("00 00\n01 11\n10 11\n11 01", "line 1.*Add the header"),
        ("0" * 65 + "\n" + "1" * 65, "limit of 64"),
        ('{"codewords": ["00",\n"11"', "line 2.*JSON"),
        ('{"0": "00", "0": "11"}', "repeated"),
        ('["00", "1x"]', r"entry \[1\].*stray"),
        pytest.param("[" * 100_000, "nested", id="deep"),
        ("", "no codewords"),
        (
            b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x9c\xff and so on",
            "cannot be read as a spreadsheet",
        ),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and so on", "not a text file"),
        pytest.param(b"0" * (MAX_BYTES + 1), "limit of 8 MB", id="oversized"),
    ],
)
def test_a_bad_codebook_gets_its_line_and_cause(content, complaint):
    with pytest.raises(fcc.InputError, match=f"code.txt: .*{complaint}"):
        fcc.read_codes(file_with(content))


@pytest.mark.parametrize(
    "text",
    [
        "0\n1\n1\n2",
        "0, 1, 1, 2",
        "[0, 1, 1, 2]",
        "The weight of 2 bits\n11 2\n00 0\n01 1\n10 1",
        "0 0 0\n0 1 1\n1 0 1\n1 1 2",
        "0.0e+00\n1.0e+00\n1.0e+00\n2.0e+00",
        "Message;Value\n10;1\n11;2\n00;0\n01;1",
        "u1,u2,f(u)\n0,0,none\n0,1,one\n1,0,one\n1,1,both",
        '{"00": 0, "01": 1, "11": 2, "10": 1}',
        '{"table": [0, 1, 1, 2]}',
    ],
)
def test_truth_tables(text):
    assert fcc.function(f"file:{file_with(text)}") == fcc.function("weight", 2)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("0,0\n1,1\n10,1\n11,1", "line 1.*leading zeros"),
        ("0\n1\nl\n1", "line 3.*not a number"),
        ("message\n00\n01\n10\n11", "line 2.*looks like a message"),
        ("0\n1\n1", "Found 3.*line 3"),
        ("message,value\n0,1\n1,", "line 3.*missing"),
    ],
)
def test_bad_truth_tables(text, complaint):
    with pytest.raises(fcc.InputError, match=complaint):
        fcc.function(f"file:{file_with(text)}")


@given(
    st.text('01 ,;\n"{}[]:#upe.=')
    | st.lists(st.sampled_from(["message", "codeword", "name", ",", "\n", "0", "1", "p1"])).map(
        "".join
    )
)
def test_no_text_crashes_the_reader(text):
    try:
        outcome = all(isinstance(code, fcc.Code) for code in fcc.read_codes(file_with(text)))
    except fcc.InputError as error:
        outcome = str(error).startswith("code.txt: ")
    assert outcome


@pytest.mark.parametrize(
    ("name", "function", "t"),
    [
        ("uncoded.txt", "identity", 0),
        ("hamming-7-4.txt", "identity", 1),
        ("extended-hamming-8-4.txt", "identity", 1),
        ("or-k3.csv", "or", 1),
        ("majority-k3.txt", "majority", 1),
        ("weight-k2.json", "weight", 1),
    ],
)
def test_the_examples_are_what_they_say(name, function, t):
    assert {fcc.check(code, function).t for code in fcc.read_codes(EXAMPLES / name)} == {t}
