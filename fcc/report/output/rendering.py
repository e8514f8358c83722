"""One source and two renderers: Quarto where it is found, or else pandoc."""

import json
import logging
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pypandoc

from fcc.errors import FccError, InputError, encodable, quoted
from fcc.output.escaping import for_markdown

_PANDOC_FLAGS = (
    "--standalone",
    "--embed-resources",
    "--mathml",
    "--wrap=none",
    "--toc",
    "--toc-depth=2",
    "--number-sections",
    "--shift-heading-level-by=-1",
    "--include-in-header=header.html",
    "--css=pandoc.css",
    "--lua-filter=crossref.lua",
)
# Quarto exits 0 on these, and so does our filter for pandoc.
_BROKEN = re.compile(r"Unable to resolve crossref.*|Could not fetch resource.*")


def find_quarto() -> str | None:
    """On the PATH, or where the `quarto` extra puts it."""
    return shutil.which("quarto") or shutil.which("quarto", path=sysconfig.get_path("scripts"))


def render(folder: Path, title: str | None) -> bytes:
    """Render report.qmd in a scratch folder, and say which program did it."""
    if title and title.strip():
        source, text = folder / "report.qmd", for_markdown(encodable(title))
        # A JSON string is a YAML string too.
        line = f"title: {json.dumps(text.strip(), ensure_ascii=False)}"
        source.write_text(
            re.sub("title: .*", lambda _: line, source.read_text("utf-8"), count=1), "utf-8"
        )
    choice, quarto = os.environ.get("FCC_RENDERER", ""), find_quarto()
    if choice not in ("", "pandoc"):
        raise InputError(f"FCC_RENDERER is {quoted(choice)}. Set it to pandoc, or unset it.")
    if quarto and not choice:
        cure = "Set FCC_RENDERER=pandoc to render without it."
        _run("Quarto", [quarto, "render", "report.qmd", "--to", "html"], folder, cure)
        notice = "Rendered with Quarto."
    else:
        (folder / "report.md").write_text(_with_includes(folder), "utf-8")
        command = [_find_pandoc(), "report.md", "--output=report.html", *_PANDOC_FLAGS]
        _run("pandoc", command, folder, "Check for room in the temporary folder.")
        notice = (
            f"Rendered with pandoc, as {'FCC_RENDERER asks' if choice else 'Quarto was not found'}."
        )
    logging.getLogger("fcc").info(notice)
    return (folder / "report.html").read_bytes()


def _find_pandoc() -> str:
    """The one that came with pypandoc-binary: a system's own may be too old."""
    bundled = shutil.which("pandoc", path=Path(pypandoc.__file__).parent / "files")
    return bundled or shutil.which("pandoc") or "pandoc"


def _with_includes(folder: Path) -> str:
    source = (folder / "report.qmd").read_text("utf-8")
    return re.sub(
        r"\{\{< include (\S+) >\}\}", lambda m: (folder / m[1]).read_text("utf-8"), source
    )


def _run(program: str, command: list[str], folder: Path, cure: str) -> None:
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    except OSError as error:
        raise FccError(f"{program} could not start: {error.strerror}. {cure}") from None
    broken = _BROKEN.search(done.stderr)
    if done.returncode or broken or not (folder / "report.html").exists():
        lines = done.stderr.strip().splitlines() or ["it wrote no page"]
        errors = [line for line in lines if "error" in line.lower()] or lines[-1:]
        raise FccError(
            f"{program} failed to render the report: {broken[0] if broken else errors[0]}. {cure}"
        )
