"""What pandas, NumPy and SciPy write is read back as the same object, or refused."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite, savemat

import fcc
from fcc.codes.binary_matrices import is_independent
from fcc.files.prior_specs import parse_prior
from tests.files.test_binary import saved
from tests.files.test_files import file_with

SEEDS = st.integers(0, 2**32)


def excel(frame, **options):
    frame.to_excel(out := io.BytesIO(), **options)
    return out.getvalue()


def as_in_r(matrix):
    header = "     " + " ".join(f"[,{j + 1}]" for j in range(matrix.shape[1]))
    rows = (f"[{i + 1},] " + "    ".join(map(str, row)) for i, row in enumerate(matrix))
    return "\n".join([header, *rows])


def in_hexadecimal(form):
    def write(matrix):
        numbers, n = (int("".join(map(str, row)), 2) for row in matrix), matrix.shape[1]
        return "\n".join(form.format(n=n, digits=f"{x:0{-(-n // 4)}X}") for x in numbers)

    return write


FRAMES = {
    "csv": lambda frame: frame.to_csv(),
    "csv, no index": lambda frame: frame.to_csv(index=False),
    "csv, a fresh index": lambda frame: frame.reset_index(drop=True).to_csv(),
    "csv, saved twice": lambda frame: pd.read_csv(io.StringIO(frame.to_csv()), dtype=str).to_csv(),
    "R's csv": lambda frame: frame.set_axis(range(1, len(frame) + 1)).to_csv(quoting=1),
    "tsv": lambda frame: frame.to_csv(sep="\t"),
    "print": lambda frame: frame.to_string(),
    "json": lambda frame: frame.to_json(),
    "json records": lambda frame: frame.to_json(orient="records"),
    "json split": lambda frame: frame.to_json(orient="split"),
    "xlsx": excel,
}
MATRICES = {
    "savetxt": lambda matrix: saved(np.savetxt, matrix),
    "npy": lambda matrix: saved(np.save, matrix),
    "repr": repr,
    "mat": lambda matrix: saved(lambda out, m: savemat(out, {"G": m}), matrix),
    "mtx": lambda matrix: saved(mmwrite, matrix.astype(np.uint8)),
    "mtx, unsigned": lambda matrix: saved(mmwrite, sparse.coo_array(matrix.astype(np.uint64))),
    "npz": lambda matrix: saved(sparse.save_npz, sparse.csr_array(matrix)),
    "R": as_in_r,
    "R's csv": lambda m: FRAMES["R's csv"](pd.DataFrame(m).rename(columns=lambda j: f"V{j + 1}")),
    "pandas": lambda matrix: pd.DataFrame(matrix).to_string(),
    "pandas, wrapped": lambda matrix: pd.DataFrame(matrix).to_string(line_width=30),
    "pandas csv": lambda matrix: pd.DataFrame(matrix).to_csv(),
    "pandas csv, no index": lambda matrix: pd.DataFrame(matrix).to_csv(index=False),
    "pandas xlsx": lambda matrix: excel(pd.DataFrame(matrix)),
    "0x": in_hexadecimal("0x{digits}"),
    "Verilog": in_hexadecimal("{n}'h{digits}"),
}
MAY_BE_REFUSED = {
    "pandas, cut short": lambda matrix: pd.DataFrame(matrix).to_string(max_cols=6, max_rows=4),
    "pandas, shuffled": lambda matrix: pd.DataFrame(matrix)[::-1].to_csv(),
    "bare hexadecimal": in_hexadecimal("{digits}"),
}


def with_messages(random, k, layout, column, cells):
    """A frame in a random order of rows."""
    bits = [f"{message:0{k}b}" for message in range(1 << k)]
    inputs = {
        "numbers": {
            str(
                random.choice(["x", "input", "reading", "value" * (column == "count") or "m"])
            ): range(1 << k)
        },
        "words": {"message": bits},
        "bits": {name: [int(word[i]) for word in bits] for i, name in enumerate("abcde"[:k])},
    }[layout]
    return pd.DataFrame({**inputs, column: cells}).iloc[random.permutation(1 << k)]


LAYOUTS = st.sampled_from(["numbers", "words", "bits"])


@pytest.mark.parametrize("writer", MATRICES | MAY_BE_REFUSED)
@settings(max_examples=12)
@given(SEEDS, st.integers(2, 8), st.integers(2, 12), st.booleans())
def test_a_generator(writer, seed, k, redundancy, starts_with_ones):
    matrix = np.random.default_rng(seed).integers(2, size=(k, k + redundancy))
    matrix[0] |= starts_with_ones
    assume(is_independent([int("".join(map(str, row)), 2) for row in matrix]))
    path = file_with((MATRICES | MAY_BE_REFUSED)[writer](matrix), "matrix")
    try:
        found = fcc.read_codes(path, as_="generator", n=k + redundancy)
    except fcc.InputError:
        assert writer in MAY_BE_REFUSED
    else:
        assert found == [fcc.Code.from_generator(matrix)]


@pytest.mark.parametrize("writer", FRAMES)
@settings(max_examples=12)
@given(SEEDS, st.integers(2, 4), st.sampled_from(["numbers", "words"]))
def test_a_codebook(writer, seed, k, layout):
    random = np.random.default_rng(seed)
    words = [f"{word:07b}" for word in random.choice(128, 1 << k, replace=False)]
    path = file_with(FRAMES[writer](with_messages(random, k, layout, "codeword", words)), "code")
    try:
        found = fcc.read_codes(path)
    except fcc.InputError:
        assert writer in ("print", "json", "json split")
    else:
        assert found == [fcc.Code(words)]


@pytest.mark.parametrize("writer", FRAMES)
@settings(max_examples=20)
@given(SEEDS, st.integers(1, 4), LAYOUTS, st.sampled_from(["f", "y"]), st.sampled_from([2, 16]))
def test_a_truth_table(writer, seed, k, layout, name, values):
    random = np.random.default_rng(seed)
    table = random.permutation(np.arange(1 << k) % values)
    path = file_with(FRAMES[writer](with_messages(random, k, layout, name, table)), "table")
    assert fcc.function(f"file:{path}").values == tuple(table)


@pytest.mark.parametrize("writer", FRAMES)
@settings(max_examples=20)
@given(SEEDS, st.integers(2, 4), LAYOUTS, st.sampled_from([1, 0.8, 0.5]))
def test_a_prior(writer, seed, k, layout, share_seen):
    random = np.random.default_rng(seed)
    frame = with_messages(random, k, layout, "count", random.permutation(1 << k) + 1)
    frame = frame[: int(share_seen * len(frame))]
    counts = frame["count"].reindex(range(1 << k), fill_value=0).to_numpy()
    path = file_with(FRAMES[writer](frame), "prior")
    try:
        found = parse_prior(f"file:{path}", fcc.function("or", k))
    except fcc.InputError:
        assert not "".join(frame.iloc[:, 0].astype(str)).strip("01")  # They could be bits.
    else:
        assert found.shares * counts.sum() == pytest.approx(counts)
