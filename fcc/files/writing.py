"""A code as a file that `read_codes` reads back, in the format that its suffix suggests."""

import io
import json
import textwrap

import numpy as np

from fcc.codes.arrays import all_messages
from fcc.codes.code import Code


def code_file(code: Code, suffix: str) -> bytes:
    suffix, out = suffix.lower(), io.BytesIO()
    if suffix == ".npy":
        np.save(out, code.to_array())
    elif suffix == ".npz":
        np.savez_compressed(out, codewords=code.to_array())
    elif suffix == ".mat":
        from scipy.io import savemat

        savemat(out, {"codewords": code.to_array().astype(np.float64)}, do_compression=True)
    else:
        return _text(code, suffix).encode()
    return out.getvalue()


def _text(code: Code, suffix: str) -> str:
    pairs = list(zip(all_messages(code.k, code.q), code.codewords, strict=True))
    if suffix in (".h", ".hpp"):
        return _c_header(code)
    if suffix == ".json":
        return json.dumps({"codewords": code.codewords}, indent=2) + "\n"
    if suffix == ".tex":
        rows = "".join(f"{message} & {word} \\\\\n" for message, word in pairs)
        return (
            f"\\begin{{tabular}}{{ll}}\nmessage & codeword \\\\ \\hline\n{rows}\\end{{tabular}}\n"
        )
    if delimiter := {".csv": ",", ".tsv": "\t"}.get(suffix):
        return "".join(delimiter.join(row) + "\n" for row in [("message", "codeword"), *pairs])
    return "".join(f"{word}\n" for word in code.codewords)


def _c_header(code: Code) -> str:
    if code.q == 2:
        width = next(bits for bits in (8, 16, 32, 64) if bits >= code.n)
        numbers = (f"0x{int(word, 2):0{-(-code.n // 4)}X}," for word in code.codewords)
        shape, body = "", textwrap.fill(" ".join(numbers), 76)
    else:
        width, shape = 8, "[FCC_CODE_N]"
        body = "\n".join(f"{{{', '.join(map(str, row))}}}," for row in code.to_array().tolist())
    return (
        "/* The codeword of each message, with its first symbol the most significant. */\n"
        "#ifndef FCC_CODE_H\n#define FCC_CODE_H\n\n#include <stdint.h>\n\n"
        f"#define FCC_CODE_K {code.k}\n#define FCC_CODE_N {code.n}\n\n"
        f"static const uint{width}_t fcc_codewords[{len(code.codewords)}]{shape} = {{\n"
        f"{textwrap.indent(body, '    ')}\n}};\n\n#endif\n"
    )
