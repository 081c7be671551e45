import tomllib

import pytest
from packaging.requirements import Requirement

from facloc.paths import APP_FOLDER
from scripts.check_platform import obstacle


def test_each_dependency_is_a_range_that_holds_its_pin():
    project = tomllib.loads((APP_FOLDER / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = dict(line.split("==") for line in (APP_FOLDER / "requirements.txt").read_text().split())
    for text in project["dependencies"]:
        name, _, _ = text.partition(">=")
        assert pins[name] in Requirement(text).specifier


@pytest.mark.parametrize(
    ("where", "words"),
    [
        (("3.10", "Linux", "x86_64"), "this is 3.10"),
        (("3.15", "Linux", "x86_64"), "this is 3.15"),
        (("3.12", "Darwin", "x86_64"), "not built for Darwin on x86_64"),
        (("3.12", "Windows", "ARM64"), "not built for Windows on ARM64"),
    ],
)
def test_a_platform_without_wheels_is_named(where, words):
    assert words in obstacle(*where)
    assert not obstacle("3.14", "Darwin", "arm64")
