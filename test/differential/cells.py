"""The cells that draw no random numbers, with the ranges that their parameters are drawn from."""

from dataclasses import dataclass, field

# A pair is a range. It is logarithmic where it is above 0.
LEAKY = {
    "tau_m": (2, 80),
    "cm": (0.1, 3),
    "v_rest": (-72, -56),
    "v_reset": (-78, -58),
    "v_thresh": (-55, -44),
    "tau_refrac": (0, 6),
    "i_offset": (-0.2, 1.2),
}
PERFECT = {
    "tau_m": (0.2, 3),
    "cm": (0.3, 3),
    "v_reset": (-1, 0.05),
    "v_thresh": (0.6, 5),
    "tau_refrac": (0, 6),
    "i_offset": (-0.1, 0.2),
}
IZHIKEVICH = {"a": (0.01, 0.12), "b": (0.1, 0.27), "c": (-70, -50), "d": (0.05, 8), "i_offset": (-1, 9)}
TAUS = {"tau_syn_E": (0.3, 150), "tau_syn_I": (0.3, 150)}
SECOND = {"tau_syn_E2": (0.3, 150)}
REVERSALS = {"e_rev_E": (-10, 10), "e_rev_I": (-90, -62)}
CALCIUM = {"tau_ca2": (5, 300), "i_alpha": (0.01, 0.6)}

VOLTAGE = {"v": (-75, -50)}
RECOVERY = {**VOLTAGE, "u": (-16, -8)}
CURRENTS = {"isyn_exc": (0, 2), "isyn_inh": (0, 2)}
TWO, THREE = ("excitatory", "inhibitory"), ("excitatory", "excitatory2", "inhibitory")


@dataclass
class Cell:
    parameters: dict
    state: dict
    #: About the weight with which a few spikes fire the cell.
    weight: float
    receptors: tuple = TWO
    #: Its one binary cannot learn, and misreads its data in a way that slices, sub-steps and `set` would all change.
    is_plain: bool = False
    signals: list = field(default_factory=lambda: ["v", "gsyn_exc", "gsyn_inh"])


CELLS = {
    "IF_curr_exp": Cell(LEAKY | TAUS, VOLTAGE | CURRENTS, 2),
    "IF_cond_exp": Cell(LEAKY | TAUS | REVERSALS, VOLTAGE | CURRENTS, 0.03),
    "IF_curr_alpha": Cell(LEAKY | dict.fromkeys(TAUS, (0.3, 20)), VOLTAGE, 8),
    "IF_curr_delta": Cell(LEAKY, VOLTAGE | CURRENTS, 6),
    "Izhikevich": Cell(IZHIKEVICH | TAUS, RECOVERY | CURRENTS, 4),
    "IF_curr_dual_exp": Cell(LEAKY | TAUS | SECOND, VOLTAGE | CURRENTS | {"isyn_exc2": (0, 2)}, 2, THREE),
    "IFCurrExpCa2Adaptive": Cell(LEAKY | TAUS | CALCIUM, VOLTAGE | CURRENTS | {"i_ca2": (0, 1)}, 2),
    "IFCurrDeltaCa2Adaptive": Cell(LEAKY | CALCIUM, VOLTAGE | {"i_ca2": (0, 1)}, 6),
    "IF_curr_exp_sEMD": Cell(LEAKY | TAUS | SECOND | {"scaling_factor": (0.2, 3)}, VOLTAGE, 1.5, THREE),
    "IFTruncDelta": Cell(PERFECT, {"v": (0, 2)} | CURRENTS, 0.6, is_plain=True),
    "Izhikevich_cond": Cell(IZHIKEVICH | TAUS | REVERSALS, RECOVERY | CURRENTS, 0.05),
    "Izhikevich_cond_dual": Cell(IZHIKEVICH | TAUS | SECOND | REVERSALS, RECOVERY, 0.05, THREE),
}
