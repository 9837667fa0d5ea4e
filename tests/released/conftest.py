import json
import shutil
import zipfile
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    """What the release left. Change only copies."""
    folder = tmp_path_factory.mktemp("released")
    with zipfile.ZipFile(Path(__file__).with_name("files.zip")) as packed:
        packed.extractall(folder)
    return folder


@pytest.fixture(scope="session")
def answers(files):
    return json.loads((files / "answers.json").read_text())


@pytest.fixture
def copy_of(files, tmp_path):
    """Copies a file or folder, and whatever the release left beside it."""

    def copy(name):
        for path in files.glob(f"{name}*"):
            (shutil.copytree if path.is_dir() else shutil.copy)(path, tmp_path / path.name)
        return tmp_path / name

    return copy
