"""Setting up, running and ending a simulation."""

import atexit
import math
import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from pyNN import common

from . import simulator
from .command import launch
from .errors import warn
from .machine import Machine
from .portability import called_by_script, forget_warnings, not_on_board
from .simulator import State, current

_run, _run_until = common.build_run(simulator)
_reset = common.build_reset(simulator)


def setup(
    timestep: float | str | None = None,
    min_delay: float | str = "auto",
    max_delay: float | str | None = None,
    database_socket_addresses: object = None,
    time_scale_factor: float | None = None,
    n_chips_required: int | None = None,
    n_boards_required: int | None = None,
    *,
    vspin: dict[str, object] | None = None,
    **extra_params: object,
) -> int:
    """Starts a simulation. `vspin` takes the flags of `vspin pynn`, as in `{"seed": 1, "timing": "board"}`."""
    step = 1.0 if timestep == "auto" else float(common.control.DEFAULT_TIMESTEP if timestep is None else timestep)
    shortest = step if min_delay in ("auto", None) else float(min_delay)
    common.setup(step, shortest, **extra_params)
    end()
    forget_warnings()
    simulator.state = State(
        step,
        shortest,
        {
            "flags": launch().get("flags", {}),
            "script_flags": {key: _plain(value) for key, value in (vspin or {}).items()},
            "configs": _configuration_files(),
            "time_scale_factor": time_scale_factor,
            "chips": n_chips_required,
            "boards": n_boards_required,
        },
    )
    # Registered anew each time, so that it comes before the link's own closing.
    atexit.unregister(end)
    atexit.register(end)
    unused = {**extra_params, "max_delay": max_delay, "database_socket_addresses": database_socket_addresses}
    if names := [key for key, value in unused.items() if value not in (None, "auto")]:
        warn(f"setup() has no use for {', '.join(names)}")
    return 0


def _plain(value: object) -> object:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _configuration_files() -> list[str]:
    """Later files win. The real toolchain reads the working folder, where its scripts are usually started."""
    script = launch().get("script") or getattr(sys.modules["__main__"], "__file__", None)
    folders = [Path.cwd(), *([Path(script).resolve().parent] if script else [])]
    paths = [Path.home() / ".spynnaker.cfg", *(folder / "spynnaker.cfg" for folder in dict.fromkeys(folders))]
    return [str(path) for path in paths if path.is_file()]


def end(compatible_output: bool = True) -> None:
    """Writes the files that `record` named and the run file, and prints the summary. Recordings stay readable."""
    state = simulator.state
    if state is None or state.ended:
        return
    try:
        for population, variables, filename in state.write_on_end:
            population.write_data(filename, variables)
    finally:
        summary = state.end()
        # When an exception ends the script, its message stays the last thing on the screen.
        if not hasattr(sys, "last_value") or hasattr(sys, "ps1"):
            sys.stderr.write(summary)


def _end_on_board(state: State, tstop: float) -> float:
    """sPyNNaker rounds a run up to whole steps in floating point, where 9 ms after 10.7 ms are over 90 steps of 0.1."""
    steps = (tstop - state.ticks * state.dt) / state.dt
    if not 0 < round(steps, 5) < math.inf or math.ceil(steps) == math.ceil(round(steps, 5)):
        return tstop
    outcome = "So it is here; --quirks mend gives what was meant" if state.keeps_quirks else "Here it does not"
    state.warn_once(f"By a rounding error, sPyNNaker makes a run one step longer. Ask for half a step less. {outcome}")
    return (state.ticks + math.ceil(steps)) * state.dt if state.keeps_quirks else tstop


def run(simtime: float, callbacks: Iterable[Callable[[float], float]] | None = None) -> float:
    state = current()
    if callbacks is None:
        return run_until(state.ticks * state.dt + simtime)
    return float(_run(simtime, callbacks))


def run_until(tstop: float, callbacks: Iterable[Callable[[float], float]] | None = None) -> float:
    state = current()
    if callbacks is None:
        tstop = _end_on_board(state, tstop)
    else:
        not_on_board("callbacks in run_until", "Give them to run(tstop - get_current_time(), callbacks)")
    return float(_run_until(tstop, callbacks))


def reset(annotations: dict[str, Any] | None = None) -> None:
    """Returns the clock to zero and the neurons to their initial values, and opens a new segment."""
    current()
    _reset(annotations or {})


def _latest(call: str) -> State:
    """Scripts often ask for the time after `end`, to label a plot."""
    state = simulator.state or current()
    state.warn_if_ended(call)
    return state


def get_current_time() -> float:
    return _latest("get_current_time").t


def get_time_step() -> float:
    return _latest("get_time_step").dt


def get_min_delay() -> float:
    if called_by_script():
        not_on_board("get_min_delay()", "Keep the min_delay that you gave to setup(), or use get_time_step()")
    return (simulator.state or current()).min_delay


def get_max_delay() -> float:
    raise NotImplementedError("get_max_delay: as in sPyNNaker, the longest delay depends on the target population")


def _outside_simulation(call: str) -> None:
    if simulator.state is None or simulator.state.ended:
        not_on_board(f"{call} outside a simulation", "Call it between setup() and end()")


def num_processes() -> int:
    _outside_simulation("num_processes")
    return 1


def rank() -> int:
    _outside_simulation("rank")
    return 0


def name() -> str:
    return simulator.name


def get_machine() -> Machine:
    return Machine(current().link.call("machine"))
