"""Runs the scripts of examples.txt, unchanged and headless, from a checkout of PyNNExamples."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
VSPIN = HERE.parents[1] / "bin" / "vspin.js"
LIMIT_S = 120


def run(script, folder):
    """Returns the exit status, or None after the time limit. Output and figures go to `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    environment = {**os.environ, "MPLBACKEND": "module://save_figures", "PYTHONPATH": str(HERE)}
    with (folder / "output.txt").open("w") as log:
        command = ["node", VSPIN, "pynn", script]
        try:
            return subprocess.call(command, cwd=folder, env=environment, stdout=log, stderr=log, timeout=LIMIT_S)
        except subprocess.TimeoutExpired:
            return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("results", type=Path, help="a folder for each script's output and figures")
    parser.add_argument("words", nargs="*", help="run only the scripts whose path holds one of these")
    arguments = parser.parse_args()
    names = [line for line in (HERE / "examples.txt").read_text().splitlines() if not line.startswith("#")]
    names = [name for name in names if any(word in name for word in arguments.words or [""])]
    passed = 0
    for name in names:
        start = time.perf_counter()
        status = run((arguments.checkout / name).resolve(), arguments.results / name.removesuffix(".py"))
        verdict = {0: "ok", None: "too slow"}.get(status, f"exit {status}")
        print(f"{verdict:9}{time.perf_counter() - start:6.1f} s  {name}", flush=True)
        passed += status == 0
    print(f"{passed} of {len(names)} ran")
    return 0 if names and passed == len(names) else 1


if __name__ == "__main__":
    sys.exit(main())
