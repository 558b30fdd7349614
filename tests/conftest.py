import os
import re
import shutil
import subprocess
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from cgha.cli.main import run

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("CGHA_EXAMPLES", "40")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")

    def call(*arguments):
        return Run(run(list(map(str, arguments))), *capsys.readouterr())

    return call


@pytest.fixture
def refused(cli):
    """Runs a command that must exit with status 2 and print no result. Gives the message."""

    def call(*arguments):
        status, out, err = cli(*arguments)
        assert (status, out) == (2, ""), err
        assert len(err) < 1200
        return err

    return call


@pytest.fixture
def missing():
    """Skips a test for want of something optional. In CI nothing is optional."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture
def tool(missing):
    return lambda name: shutil.which(name) or missing(f"{name} is not installed")


@pytest.fixture
def typeset(tool, tmp_path):
    """Compiles LaTeX, which must fit its pages. Gives the PDF."""

    def call(source):
        (tmp_path / "test.tex").write_text(source)
        command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "test.tex"]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, errors="replace"
        )
        assert done.returncode == 0, done.stdout[-1500:]
        log = (tmp_path / "test.log").read_text(errors="replace")
        assert not re.findall(r"Overfull.*|Missing character.*", log)
        return tmp_path / "test.pdf"

    return call
