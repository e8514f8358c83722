import html
import re

from tests.support import run


def report(db, folder, *more):
    path = folder / "report.html"
    result = run("report", "--db", db, "--output", path, *more)
    assert (result.exit_code, result.stdout) == (0, f"{path}\n"), result.output
    return path


def words_of(path):
    body = path.read_text("utf-8").split("</head>")[-1]
    return " ".join(html.unescape(re.sub("<[^>]*>", "", re.sub("</t[dh]>", " ", body))).split())
