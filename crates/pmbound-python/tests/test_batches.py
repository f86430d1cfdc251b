"""The shell scripts of the manual's page on batches, with a stand-in for Slurm."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import pmbound

PAGE = (Path(__file__).parents[3] / "docs/batches.md").read_text("utf-8")
BLOCKS = re.findall(r"^```sh\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
ENV = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
EASY = {"machines": 1, "jobs": [{"processing": 2}, {"processing": 1}]}
#: `auto` works on this until its limit, long after a test has signalled it.
HARD = pmbound.generate("plant", jobs=1000, machines=10)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the scripts are for Linux")


def block(word):
    [found] = [text for text in BLOCKS if word in text]
    return found


def shell(folder, script):
    return subprocess.run(["bash", "-c", script], cwd=folder, env=ENV, capture_output=True)


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.mark.skipif(not shutil.which("parallel"), reason="GNU parallel is not installed")
def test_parallel_keeps_a_plan_for_every_file_and_resumes(tmp_path):
    files = {
        "batch/a.json": json.dumps(EASY),
        "batch/a.csv": "p\n3\n",
        "batch/with space/a.csv": "p\n4\n",
        "batch/bad.csv": "p\nsoon\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    script = block("solve-one.sh").replace("::: batch/*.json", "--machines 1 ::: batch/{,*/}*.*")

    def costs():
        shell(tmp_path, script)
        return {plan["file"]: plan.get("upper_bound") for plan in lines(tmp_path / "plans.jsonl")}

    assert costs() == dict(zip(files, [4, 3, 4, None], strict=True))
    for name in ("batch/a.csv", "batch/bad.csv"):
        (tmp_path / name).write_text("p\n7\n")
    assert costs() == dict(zip(files, [4, 3, 4, 7], strict=True))


def task(folder, is_stopped):
    """Runs task 0 as Slurm would. At its time limit, every process of the task gets SIGTERM."""
    env = {**ENV, "SLURM_ARRAY_TASK_ID": "0", "SLURM_CPUS_PER_TASK": "1"}
    job = subprocess.Popen(["bash", "bounds.sbatch"], cwd=folder, env=env, start_new_session=True)
    if is_stopped:
        # The command opens the pipe once it has come to that file.
        (folder / "batch/hard.json").write_text(json.dumps(HARD))
        os.killpg(job.pid, signal.SIGTERM)
    job.wait()
    found = lines(folder / "bounds-0.jsonl")
    return found, [line["bounds"][0]["status"] if "bounds" in line else None for line in found]


def test_a_slurm_retry_keeps_what_is_finished(tmp_path):
    names = ["batch/first.json", "batch/hard.json", "batch/last.json"]
    (tmp_path / "batch").mkdir()
    for name in names[::2]:
        (tmp_path / name).write_text(json.dumps(EASY))
    os.mkfifo(tmp_path / names[1])
    assert shell(tmp_path, block("cat > bounds.sbatch")).returncode == 0
    (tmp_path / "parts/0").write_text("\n".join(names) + "\n")

    first, statuses = task(tmp_path, is_stopped=True)
    assert [line["file"] for line in first] == names
    assert statuses == ["complete", "cancelled", None] and "not started" in first[2]["error"]
    second, statuses = task(tmp_path, is_stopped=True)
    assert (second[0], statuses) == (first[0], ["complete", "cancelled", None])

    (tmp_path / names[1]).unlink()
    (tmp_path / names[1]).write_text(json.dumps(EASY))
    third, statuses = task(tmp_path, is_stopped=False)
    assert (third[0], statuses) == (first[0], ["complete"] * 3)
    assert task(tmp_path, is_stopped=False)[0] == third
