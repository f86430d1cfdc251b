import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
COMMAND = Path(sys.executable).with_name("pmbound")


@pytest.fixture
def data():
    return ROOT / "data"


@pytest.fixture
def command():
    """Runs the command that the wheel installed."""

    def run(*args, **more):
        return subprocess.run([COMMAND, *map(str, args)], capture_output=True, text=True, **more)

    return run


@pytest.fixture
def answer(command):
    """The command's JSON."""
    return lambda *args: json.loads(command(*args, "--json").stdout)
