"""The Python samples of the manual. Those of one page share their names."""

import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pmbound

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", Path(__file__).parents[1] / "README.md", *ROOT.glob("docs/*.md")]
SAMPLE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
SAMPLES = {str(page.relative_to(ROOT)): SAMPLE.findall(page.read_text("utf-8")) for page in PAGES}


@pytest.mark.parametrize("page", sorted(page for page in SAMPLES if SAMPLES[page]))
def test_a_pages_samples_run(page, tmp_path):
    (tmp_path / "data").symlink_to(ROOT / "data")
    shutil.copy(ROOT / "data/inputs/clean.csv", tmp_path / "jobs.csv")
    (tmp_path / "sample.py").write_text("\n".join(SAMPLES[page]), "utf-8")
    ran = subprocess.run(
        [sys.executable, "sample.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr


def test_the_packages_own_sample():
    assert tuple(doctest.testmod(pmbound)) == (0, 2)
