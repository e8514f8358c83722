import json

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import fcc
from tests.support import refusal

CODE = fcc.code("bch:255,239")
G = CODE.generator
H = np.hstack([G[:, CODE.k :].T, np.eye(16, dtype=np.uint8)])


def alist(matrix):
    lists = [np.flatnonzero(line) + 1 for line in (*matrix.T, *matrix)]
    sizes = [len(each) for each in lists]
    n = matrix.shape[1]
    lines = [[n, len(matrix)], [max(sizes[:n]), max(sizes[n:])], sizes[:n], sizes[n:], *lists]
    return "\n".join(" ".join(map(str, line)) for line in lines)


WRITERS = {
    "spaced.txt": lambda path: np.savetxt(path, G, fmt="%d"),
    "floats.txt": lambda path: np.savetxt(path, H),
    "words.txt": lambda path: np.savetxt(path, H, fmt="%d", delimiter=""),
    "script.py": lambda path: path.write_text(f"# BCH\nG = np.array({G.tolist()})\n"),
    "script.m": lambda path: path.write_text(
        "H = [" + ";\n".join(" ".join(map(str, r)) for r in H) + "];"
    ),
    "named.json": lambda path: path.write_text(json.dumps({"G": G.tolist()})),
    "checks.alist": lambda path: path.write_text(alist(H)),
    "workspace.mat": lambda path: scipy.io.savemat(path, {"G": G * 1.0, "H": H * 1.0}),
    "sparse.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.csr_matrix(H)),
    "market.mtx": lambda path: scipy.io.mmwrite(path, scipy.sparse.coo_matrix(G * 1.0)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_long_code_in_each_notation(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert fcc.read_codes(tmp_path / name) == [CODE]


def test_a_code_past_the_limits_is_refused_with_its_true_size(tmp_path):
    checks = np.eye(40, 100, dtype=int) + np.eye(40, 100, 60, dtype=int)
    (tmp_path / "ldpc.alist").write_text(
        alist(np.vstack([checks, checks[:5]])[:, checks.any(axis=0)])
    )
    assert "n = 80 and k = 40" in refusal("check", tmp_path / "ldpc.alist")
