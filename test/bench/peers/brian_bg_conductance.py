"""The conductance-based basal ganglia model in Brian 2's C++ standalone mode, by RK4 in float32.

Usage: brian_bg_conductance.py FOLDER MS

Both channels of a population share a group. Synaptic conductances are held over a step and then moved on
exactly, and GPe takes two steps per tick, all as in vspin.
"""

import math
import sys
from typing import Any, NamedTuple

import brian2 as b2
import numpy as np
from brian_program import build

STEP_MS = 0.05


def sigmoid(x: str, half: float, slope: float) -> str:
    return f"(1 / (1 + exp(({x} - ({half})) / ({slope}))))"


def bell(height: float, first: tuple[float, float], second: tuple[float, float] | None = None) -> str:
    terms = [f"exp(-(v - ({at})) / ({slope}))" for at, slope in filter(None, (first, second))]
    return f"{height} / ({terms[0]} + {terms[1] if second else 1})"


STN_GATES = {
    "m": (sigmoid("v", -40, -8), "0.2 + " + bell(3, (-53, -0.7))),
    "h": (sigmoid("v", -45.5, 6.4), bell(24.5, (-50, -15), (-50, 16))),
    "n": (sigmoid("v", -41, -14), bell(11, (-40, -40), (-40, 50))),
    "a": (sigmoid("v", -45, -14.7), "1 + " + bell(1, (-40, -0.5))),
    "b": (sigmoid("v", -90, 7.5), bell(200, (-60, -30), (-40, 10))),
    "p": (sigmoid("v", -56, -6.7), "5 + " + bell(0.33, (-27, -10), (-102, 15))),
    "q": (sigmoid("v", -85, 5.8), bell(400, (-50, -15), (-50, 16))),
    "c": (sigmoid("v", -30.6, -5), "45 + " + bell(10, (-27, -20), (-50, 15))),
    "d1": (sigmoid("v", -60, 7.5), "400 + " + bell(500, (-40, -15), (-20, 20))),
    "d2": (sigmoid("Ca", 0.1, 0.02), "130"),
    "r": (sigmoid("Ca", 0.17, -0.08), "2"),
}
GPE_TAU = f"(0.05 + 0.27*{sigmoid('v', -40, 12)}) / 0.05"
GPE_GATES = {
    "h": (sigmoid("v", -58, 12), GPE_TAU),
    "n": (sigmoid("v", -50, -14), GPE_TAU),
    "r": (sigmoid("v", -70, 2), "30"),
}
CROSSING = {"threshold": "v > -20", "refractory": "v > -20"}


class Cell(NamedTuple):
    size: int
    equations: str
    first: dict[str, float]
    # Rate in Hz, weight and time constant.
    background: tuple[float, float, float]
    events: dict[str, Any]
    gates: dict[str, tuple[str, str]]


STN = """
dv/dt = (I - 49*m**3*h*(v - 60) - (57*n**4 + 5*a**2*b + r**2)*(v + 90) - ICa - 0.35*(v + 60)) / ms : 1
ICa = (15*c**2*d1*d2 + 5*p**2*q) * (v - 13.05*log(2000 / Ca)) : 1
dCa/dt = (-0.005182*ICa - 2*Ca) / ms : 1
"""
GPE = f"""
INa = 120*{sigmoid("v", -37, -10)}**3*h*(v - 55) : 1
dv/dt = (30 + I - 0.1*(v + 55) - INa - (30*n**4 + 30*Ca/(Ca + 30))*(v + 80) - ICa) / ms : 1
ICa = (0.5*{sigmoid("v", -57, -2)}**3*r + 0.15*{sigmoid("v", -35, -2)}**2) * (v - 120) : 1
dCa/dt = 0.0001*(-ICa - 20*Ca) / ms : 1
"""
SNR = "dv/dt = (-16.7*(v + 70) + I) / (250*ms) : 1 (unless refractory)\n"
MS = "dv/dt = ((v + 80)*(v + 25) - u + I) / (50*ms) : 1\ndu/dt = 0.01*(-20*(v + 80) - u) / ms : 1\n"
FS = """
dv/dt = ((v + 55)*(v + 40) - u + I) / (20*ms) : 1
du/dt = 0.2*(0.025*clip(v + 55, 0, inf)**3 - u) / ms : 1
"""
SPINY = Cell(50, MS, {"v": -80}, (1000, 2.2, 1), {"threshold": "v > 40", "reset": "v = -55; u += 150"}, {})
FAST = Cell(5, FS, {"v": -55}, (1000, 3.2, 1), {"threshold": "v > 25", "reset": "v = -45"}, {})
LEAKY = {"threshold": "v >= -55", "reset": "v = -60", "refractory": 2 * b2.ms}
CELLS = {
    "STN": Cell(25, STN, {"v": -58, "Ca": 0.005}, (200, 0.04, 2), CROSSING, STN_GATES),
    "GPe": Cell(25, GPE, {"v": -65, "Ca": 0.05}, (150, 0.025, 2), CROSSING, GPE_GATES),
    "SNr": Cell(25, SNR, {"v": -70}, (2250, 2.866, 1.3), LEAKY, {}),
    "MSd": SPINY,
    "MSi": SPINY,
    "FSd": FAST,
    "FSi": FAST,
}


class Pathway(NamedTuple):
    pre: str
    post: str
    weight: float
    sources: int
    tau: float
    crosses: bool = False
    # Time constant, step and resting value of the release probability.
    facilitation: tuple[float, float, float] | None = None


PATHWAYS = [
    Pathway("FSd", "MSd", 8, 5, 4),
    Pathway("FSi", "MSi", 8, 5, 4),
    Pathway("MSi", "GPe", 0.004, 50, 75),
    Pathway("MSd", "SNr", 1.2, 50, 10),
    Pathway("GPe", "STN", 5, 17, 3, facilitation=(500, 0.0001, 0)),
    Pathway("GPe", "GPe", 0.013, 25, 75, crosses=True, facilitation=(200, 0.0098, 0.25)),
    Pathway("GPe", "SNr", 1.1, 16, 10),
    Pathway("GPe", "FSd", 3, 25, 2, facilitation=(200, 0.02, 0)),
    Pathway("GPe", "FSi", 3, 25, 2, facilitation=(200, 0.02, 0)),
    Pathway("STN", "GPe", 0.055, 16, 2.25),
    Pathway("STN", "SNr", 0.5, 8, 1.3),
    Pathway("STN", "SNr", 3, 8, 1.3, crosses=True),
]


def arrival(post: str, receptor: str) -> str:
    """The variable that a spike adds its weight to."""
    return f"g_{receptor}" if post == "SNr" else f"x_{receptor}"


def population(name: str, cell: Cell) -> Any:
    rate, weight, background_tau = cell.background
    taus = {"outside": background_tau, **{p.pre: p.tau for p in PATHWAYS if p.post == name}}
    currents = [f"g_{r}*v" if r in ("outside", "STN") else f"g_{r}*(v + 80)" for r in taus]
    equations = cell.equations + f"I = -({' + '.join(currents)}) : 1\n"
    equations += "".join(f"d{x}/dt = ({goal} - {x}) / (({tau})*ms) : 1\n" for x, (goal, tau) in cell.gates.items())
    shaping = []
    for receptor, tau in taus.items():
        keep = math.exp(-STEP_MS / tau)
        equations += f"g_{receptor} : 1\n"
        if name == "SNr":
            shaping.append(f"g_{receptor} *= {keep}")
        else:
            equations += f"x_{receptor} : 1\n"
            shaping.append(f"g_{receptor} = (g_{receptor} + {math.e * STEP_MS / tau}*x_{receptor}) * {keep}")
            shaping.append(f"x_{receptor} *= {keep}")
    task = " + 2500*int(t >= 2000*ms and t < 5000*ms)" if name == "STN" else ""
    shaping.append(f"{arrival(name, 'outside')} += {weight}*poisson(({rate}{task}) * {STEP_MS / 1000})")

    step = STEP_MS / 2 if name == "GPe" else STEP_MS
    group = b2.NeuronGroup(2 * cell.size, equations, method="rk4", dt=step * b2.ms, **cell.events)
    group.run_regularly("\n".join(shaping), dt=STEP_MS * b2.ms, when="end")
    for variable, value in cell.first.items():
        setattr(group, variable, f"{value} + 10*rand() - 5" if variable == "v" else value)
    for gate, (goal, _) in cell.gates.items():
        setattr(group, gate, goal)
    return group


def connect(pathway: Pathway, groups: dict[str, Any]) -> Any:
    target = arrival(pathway.post, pathway.pre) + "_post"
    model, effect = "", f"{target} += {pathway.weight}"
    if pathway.facilitation:
        tau, step, rest = pathway.facilitation
        model = f"drelease/dt = ({rest} - release) / ({tau}*ms) : 1 (event-driven)"
        effect = f"release += {step}*(1 - release)\n{effect}*release"
    synapses = b2.Synapses(groups[pathway.pre], groups[pathway.post], model, on_pre=effect, delay=0.1 * b2.ms)
    pre, post = CELLS[pathway.pre].size, CELLS[pathway.post].size
    chosen = [
        np.random.choice(pre, pathway.sources, replace=False) + pre * ((cell // post) ^ pathway.crosses)
        for cell in range(2 * post)
    ]
    synapses.connect(i=np.concatenate(chosen), j=np.repeat(np.arange(2 * post), pathway.sources))
    if pathway.facilitation:
        synapses.release = pathway.facilitation[2]
    return synapses


def main() -> None:
    folder, milliseconds = sys.argv[1:]
    b2.set_device("cpp_standalone", build_on_run=False)
    b2.prefs.core.default_float_dtype = np.float32
    b2.defaultclock.dt = STEP_MS * b2.ms
    groups = {name: population(name, cell) for name, cell in CELLS.items()}
    network = {
        "steps": [{"ms": float(milliseconds)}],
        "populations": [{"label": name, "size": 2 * cell.size} for name, cell in CELLS.items()],
    }
    objects = [*groups.values(), *(connect(pathway, groups) for pathway in PATHWAYS)]
    build(network, objects, {name: (group, 0) for name, group in groups.items()}, folder)


main()
