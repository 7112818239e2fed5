"""What sPyNNaker calls its cells, the order of their arguments, and the units that it reports."""

from typing import NamedTuple


class BoardCell(NamedTuple):
    #: What an unlabelled population is named after.
    name: str
    signature: str
    #: State of vspin's equations that this cell, unlike others, does not show.
    hidden: str = ""


_LEAKY = "tau_m cm v_rest v_reset v_thresh"
_SINGLE = f"{_LEAKY} tau_syn_E tau_syn_I tau_refrac i_offset"
_DUAL = f"{_LEAKY} tau_syn_E tau_syn_E2 tau_syn_I tau_refrac i_offset"
_IZHIKEVICH = "a b c d i_offset u v"
_CALCIUM = "tau_ca2 i_ca2 i_alpha"
_STATE = "v isyn_exc isyn_inh"
_SAMPLED = f"{_STATE} ex_input in_input prob"

BOARD_CELLS = {
    "IF_curr_exp": BoardCell("IF_curr_exp", f"{_SINGLE} {_STATE}"),
    "IF_cond_exp": BoardCell("IF_cond_exp", f"{_SINGLE} e_rev_E e_rev_I {_STATE}"),
    "IFCondExpStoc": BoardCell("IF_cond_exp_stoc", f"{_SINGLE} e_rev_E e_rev_I du_th tau_th {_STATE}"),
    "IF_curr_alpha": BoardCell(
        "IF_curr_alpha", f"{_SINGLE} v exc_response exc_exp_response inh_response inh_exp_response"
    ),
    "IF_curr_delta": BoardCell("IF_curr_delta", f"{_LEAKY} tau_refrac i_offset {_STATE}"),
    "IFCurrDeltaCa2Adaptive": BoardCell(
        "IF_curr_delta_ca2_adaptive", f"{_LEAKY} tau_refrac {_CALCIUM} i_offset {_STATE}"
    ),
    "IFCurrExpCa2Adaptive": BoardCell("IF_curr_exp_ca2_adaptive", f"{_SINGLE} {_CALCIUM} {_STATE}"),
    "IF_curr_dual_exp": BoardCell("IF_curr_dual_exp", f"{_DUAL} {_STATE} isyn_exc2"),
    "IF_curr_exp_sEMD": BoardCell(
        "IF_curr_exp_SEMD", f"{_DUAL} v isyn_exc isyn_exc2 isyn_inh multiplicator exc2_old scaling_factor"
    ),
    "IFTruncDelta": BoardCell("IF_trunc_delta", f"tau_m cm v_reset v_thresh tau_refrac i_offset {_STATE}"),
    "IFCurrDeltaFixedProb": BoardCell(
        "IF_curr_delta_fixed_prob", f"{_LEAKY} p_thresh tau_refrac i_offset {_STATE} seed"
    ),
    "StocExp": BoardCell("StocExp", "tau bias refract_init seed", _SAMPLED),
    "StocExpStable": BoardCell("StocExpStable", "v_init v_reset tau tau_refrac bias refract_init seed", _SAMPLED),
    "StocSigma": BoardCell("StocSigma", "tau_refrac alpha bias refract_init seed", _SAMPLED),
    "Izhikevich": BoardCell("IZK_curr_exp", f"{_IZHIKEVICH} tau_syn_E tau_syn_I isyn_exc isyn_inh"),
    "Izhikevich_cond": BoardCell(
        "IZK_cond_exp", f"{_IZHIKEVICH} tau_syn_E tau_syn_I e_rev_E e_rev_I isyn_exc isyn_inh"
    ),
    "Izhikevich_cond_dual": BoardCell(
        "IZK_cond_exp_dual",
        f"{_IZHIKEVICH} tau_syn_E tau_syn_E2 tau_syn_I e_rev_E e_rev_I isyn_exc isyn_exc2 isyn_inh",
    ),
}

#: State of vspin's equations that sPyNNaker does not show.
HIDDEN_STATE = ("refractory_left", "h", "exc_last_weight", "inh_last_weight")

# Labels, not physics: sPyNNaker gives a synaptic current in uS, and an exponential synapse's time constant in mV.
_NAMES_BY_UNIT = {
    "mV": "v ex_input in_input bias v_rest v_reset v_thresh e_rev_E e_rev_I c du_th tau_syn_E tau_syn_E2 tau_syn_I",
    "ms": "tau refract_init tau_m tau_refrac tau_ca2 tau_th a b spike_times start starts duration durations",
    "mV/ms": "d u",
    "nA": "i_offset i_ca2 i_alpha",
    "nF": "cm",
    "uS": "gsyn_exc gsyn_inh",
    "Hz": "rate rates",
}
_UNITS = {name: unit for unit, names in _NAMES_BY_UNIT.items() for name in names.split()}


def board_unit(cell: object, name: str) -> str:
    return "ms" if cell == "IF_curr_alpha" and name.startswith("tau_syn") else _UNITS.get(name, "")
