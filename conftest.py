"""Runs the manual's Python samples in a copy of the files that they read."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _among_the_samples(request: pytest.FixtureRequest) -> None:
    if request.node.path.suffix == ".md":
        directory = request.getfixturevalue("tmp_path")
        shutil.copytree(Path(__file__).parent / "docs/samples", directory, dirs_exist_ok=True)
        request.getfixturevalue("monkeypatch").chdir(directory)
