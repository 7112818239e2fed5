"""Asks the questions of walk.txt, and holds the answers against those that sPyNNaker gave on the ARM engine.

    vspin pynn test/pynn/walk.py [SCENE ...]
    vspin pynn --engine arm --machine spinn3 test/pynn/walk.py [--save] [SCENE ...]

Where sPyNNaker returns, vspin must return the same and raise no PortabilityWarning. Where sPyNNaker raises, vspin must
raise that class too, or else go on with exactly one PortabilityWarning, in the script.
"""

import atexit
import contextlib
import csv
import json
import os
import shutil
import sys
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import neo
import numpy as np
import pyNN.spiNNaker as sim

QUESTIONS = Path(__file__).resolve().with_name("walk.txt")
ANSWERS = QUESTIONS.with_name("walk-answers.json")


def plain(value):
    """As JSON, with every number to nine digits."""
    if isinstance(value, neo.Block):
        return [
            {"trains": plain(list(one.spiketrains)), "signals": plain(list(one.analogsignals))}
            for one in value.segments
        ]
    if isinstance(value, neo.SpikeTrain):
        return [
            int(value.annotations["source_index"]),
            plain(value.magnitude),
            float(value.t_start),
            float(value.t_stop),
        ]
    if isinstance(value, neo.AnalogSignal):
        times = [float(value.t_start), float(value.sampling_period)]
        return [value.name, value.dimensionality.string, *times, plain(value.magnitude)]
    if hasattr(value, "grandparent"):
        return {"view": [cell.id for cell in value]}
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, int | float | np.number):
        return float(f"{value:.9g}") if np.isfinite(value) else str(float(value))
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if hasattr(value, "items"):
        # What `get` returns stands for the values of its name, if it was given one.
        named = dict(value.items())
        return plain(next(iter(named.values())) if repr(value)[0] != "{" else named)
    return [plain(each) for each in (value.tolist() if isinstance(value, np.ndarray) else value)]


def helpers():
    """The names that questions may use."""

    def cells(size=2, cell=None, **options):
        return sim.Population(size, cell or sim.IF_curr_exp(), **options)

    def source(*times, **options):
        return sim.Population(len(times), sim.SpikeSourceArray(list(times)), **options)

    def join(connector, weight=1.0, delay=1.0, pre=None, post=None, **options):
        ends = (cells(3) if end is None else end for end in (pre, post))
        return sim.Projection(*ends, connector, sim.StaticSynapse(weight=weight, delay=delay), **options)

    def stdp(w_max=2.0, **options):
        timing, limits = sim.SpikePairRule(12.0, 24.0, 0.5, 0.25), sim.AdditiveWeightDependence(0.0, w_max)
        return sim.STDPMechanism(timing, limits, weight=0.75, **options)

    def rows(projection, names=("weight", "delay")):
        return sorted(plain(projection.get(list(names), "list")))

    def table(path):
        with open(path, newline="") as file:
            return list(csv.reader(file))

    def seeded(name="uniform"):
        return sim.RandomDistribution(name, (1, 2), rng=sim.NumpyRNG(seed=3))

    return {**locals(), "sim": sim, "np": np}


def ask(question, names):
    """A question is statements between semicolons. The answer is the value of the last, if it has one."""
    *steps, last = question.split("; ")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            for step in steps:
                exec(compile(step, question, "exec"), names)
            try:
                code = compile(last, question, "eval")
            except SyntaxError:
                code = compile(last, question, "exec")
            value = eval(code, names)
            answer = {"returns": plain(value)}
        except Exception as error:
            answer = {"raises": [kind.__name__ for kind in type(error).__mro__], "message": str(error)}
    return answer, [each for each in caught if each.category.__name__ == "PortabilityWarning"]


def fault_in(question, answer, warned, expected):
    if expected is None:
        return "has no saved answer"
    if "returns" in expected:
        if warned:
            return f"warns, though sPyNNaker accepts it: {warned[0].message}"
        return None if answer == expected else f"gives {answer}\n    where sPyNNaker gives {expected}"
    if "raises" in answer:
        return None if expected["raises"] in answer["raises"] else f"gives {answer}, not {expected['raises']}"
    places = [each.filename for each in warned]
    return (
        None
        if places in ([question], [__file__])
        else f"raises {expected['raises']} in sPyNNaker, and warns at {places}"
    )


def scenes():
    """Each has a simulation of its own, which its questions share."""
    for text in QUESTIONS.read_text().split("\n== ")[1:]:
        title, *lines = text.splitlines()
        yield title, [line for line in lines if line and not line.startswith("#")]


def main(arguments):
    saves, wanted = "--save" in arguments, set(arguments) - {"--save"}
    saved = json.loads(ANSWERS.read_text()) if ANSWERS.exists() else {}
    if unknown := wanted - dict(scenes()).keys():
        sys.exit(f"There is no scene called {unknown.pop()!r}")
    asked = faults = 0
    for title, questions in scenes():
        if wanted and title not in wanted:
            continue
        names = helpers()
        sim.setup(1.0)
        answers = {question: ask(question, names) for question in questions}
        with contextlib.suppress(Exception):
            sim.end()
        if saves:
            saved[title] = {
                key: one if "returns" in one else {"raises": one["raises"][0]} for key, (one, _) in answers.items()
            }
        for question, (answer, warned) in answers.items():
            asked += 1
            if fault := fault_in(question, answer, warned, saved.get(title, {}).get(question)):
                faults += 1
                print(f"{title}: {question}\n    {fault}", flush=True)
            elif saves and "raises" in answer:
                print(f"{title}: {question}\n    raises {answer['raises'][0]}: {answer['message']}", flush=True)
    if saves:
        ANSWERS.write_text(json.dumps({title: saved[title] for title, _ in scenes() if title in saved}) + "\n")
    print(f"{asked - faults} of {asked} answers agree")
    return 1 if faults else 0


# Registered first, so that it outlasts the toolchain's own work at exit.
folder = tempfile.mkdtemp()
atexit.register(shutil.rmtree, folder, ignore_errors=True)
os.chdir(folder)
sys.exit(main(sys.argv[1:]))
