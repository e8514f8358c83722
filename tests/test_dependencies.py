import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = {each.name: each for each in map(Requirement, PROJECT["dependencies"])}


def test_just_what_is_imported_is_declared():
    sources = "".join(file.read_text("utf-8") for file in (ROOT / "fcc").rglob("*.py"))
    found = re.findall(
        r"(?m)^ *(?:from (\w+)[\w.]* import|import (\w+)(?:[\w.]*| as \w+)$)", sources
    )
    modules = {"numba", "pytz", *map("".join, found)} - sys.stdlib_module_names
    # Numba brings llvmlite, and the cluster extra brings distributed.
    modules -= {"fcc", "llvmlite", "distributed"}
    installed = packages_distributions()
    assert {canonicalize_name(installed[module][0]) for module in modules} == DECLARED.keys()


def test_the_lowest_set_is_the_lowest():
    pins = dict(re.findall(r"(?m)^(\S+)==(\S+)", (ROOT / "constraints-lowest.txt").read_text()))
    for name in DECLARED:
        [least] = (each.version for each in DECLARED[name].specifier if each.operator == ">=")
        assert pins[name] in (least, f"{least}.0")


def test_intel_macs_get_a_numba_that_has_wheels():
    mac = {"sys_platform": "darwin", "platform_machine": "x86_64"}
    pins = re.findall(r"(?m)^numba.*", (ROOT / "constraints.txt").read_text())
    for lines in (pins, [line for line in PROJECT["dependencies"] if line.startswith("numba")]):
        applying = [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(mac)]
        assert all("0.62.1" in each.specifier for each in applying)
        assert not all("0.63.0" in each.specifier for each in applying)
