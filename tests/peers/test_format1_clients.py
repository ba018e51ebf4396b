"""The first release's clients pass their own tests, unchanged, on today's server."""

import json
import os
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import BINARY, PATIENCE, ROOT

SCRIPT = (ROOT / "scripts/format1.sh").read_text()
COMMIT = re.search(r"FORMAT1_COMMIT=(\w+)", SCRIPT)[1]


def run(folder: Path, *command: str | Path) -> None:
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"KEYDESK_BIN": str(BINARY), "NO_COLOR": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=20 * PATIENCE,
        check=False,
    )
    assert done.returncode == 0, done.stdout


@pytest.fixture(scope="module")
def released(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The clients, with the vectors that they were released with."""
    folder = tmp_path_factory.mktemp("released")
    archive = folder / "released.tar"
    run(ROOT, "git", "archive", "--output", archive, COMMIT, "clients", "tests/vectors")
    run(folder, "tar", "-xf", archive)
    return folder


@pytest.mark.parametrize(("client", "tests"), [("php", 156), ("joomla", 27)])
def test_phpunit(released: Path, client: str, tests: int) -> None:
    report = released / f"{client}.xml"
    run(released, "phpunit", "-c", f"clients/{client}", "--log-junit", report)
    assert int(ElementTree.parse(report).find("testsuite").get("tests")) == tests


def test_node(released: Path) -> None:
    """Only the compiler and the test runner are today's."""
    tools = ROOT / "node_modules"
    assert tools.is_dir(), "The npm packages are not installed. Run: npm ci"
    (released / "node_modules").mkdir()
    # Today's client is among them, and must not be found.
    for tool in tools.iterdir():
        if tool.name != "@keydesk":
            (released / "node_modules" / tool.name).symlink_to(tool)
    report = released / "node.json"
    flags = ["--reporter=default", "--reporter=json", f"--outputFile={report}"]
    run(released / "clients/node", "npm", "test", "--", *flags)
    assert json.loads(report.read_text())["numPassedTests"] == 154
