"""Runs the scripts of examples.txt, unchanged and headless, from a checkout of PyNNExamples."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
VSPIN = HERE.parents[1] / "bin" / "vspin.js"
LIMITS_S = {"fast": 120, "arm": 3600}
SLOW_S = 600
# Its neurons fire only if the spikes that it sends arrive, and it prints those that come back.
MUST_PRINT = {"examples/external_devices_examples/live_examples/spike_io.py": "Received spike at time"}


def run(script, folder, flags, limit_s):
    """Returns the exit status, or None after the time limit. Output and figures go to `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    environment = {**os.environ, "MPLBACKEND": "module://save_figures", "PYTHONPATH": str(HERE)}
    with (folder / "output.txt").open("w") as log:
        command = ["node", VSPIN, "pynn", *flags, script]
        with subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log) as process:
            try:
                return process.wait(limit_s)
            except subprocess.TimeoutExpired:
                process.terminate()
                return None


def cpu_seconds():
    times = os.times()
    return times.children_user + times.children_system


def scripts(engine, words):
    """In the order of `words`."""
    lines = [line.split() for line in (HERE / "examples.txt").read_text().splitlines() if not line.startswith("#")]
    names = [name for name, *only in lines if only in ([], [engine])]
    return list(dict.fromkeys(name for word in words or [""] for name in names if word in name))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=LIMITS_S, default="fast")
    parser.add_argument("--limit", type=float, help=f"seconds for each script (default: {LIMITS_S})")
    parser.add_argument("--threads", help="passed on to vspin")
    parser.add_argument("checkout", type=Path)
    parser.add_argument("results", type=Path, help="a folder for each script's output and figures")
    parser.add_argument("words", nargs="*", help="run only the scripts whose path holds one of these")
    arguments = parser.parse_args()
    names, limit_s = scripts(arguments.engine, arguments.words), arguments.limit or LIMITS_S[arguments.engine]
    flags = ["--engine", arguments.engine, *(["--threads", arguments.threads] if arguments.threads else [])]
    passed, slow = 0, []
    for name in names:
        start, start_cpu = time.perf_counter(), cpu_seconds()
        folder = arguments.results / name.removesuffix(".py")
        status = run((arguments.checkout / name).resolve(), folder, flags, limit_s)
        seconds = time.perf_counter() - start
        verdict = {0: "ok", None: "too slow"}.get(status, f"exit {status}")
        if status == 0 and MUST_PRINT.get(name, "") not in (folder / "output.txt").read_text(errors="replace"):
            verdict = "silent"
        print(f"{verdict:9}{seconds:7.1f} s {cpu_seconds() - start_cpu:7.1f} s of CPU  {name}", flush=True)
        passed += verdict == "ok"
        slow += [name] * (seconds > SLOW_S)
    print(f"{passed} of {len(names)} ran" + (f"; over {SLOW_S // 60} minutes: {', '.join(slow)}" if slow else ""))
    return 0 if names and passed == len(names) else 1


if __name__ == "__main__":
    sys.exit(main())
