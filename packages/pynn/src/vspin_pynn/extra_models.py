"""The models that sPyNNaker adds to PyNN's, and vspin's two detailed cells."""

from .cells import IF_curr_delta, built_in
from .connectors import AllButMeConnector as AllButMeConnector
from .connectors import OneToOneOffsetConnector as OneToOneOffsetConnector
from .dynamics import Neuromodulation as Neuromodulation
from .dynamics import WeightChangeable as WeightChangeable
from .dynamics import WeightChanger as WeightChanger
from .sources import SpikeSourcePoissonVariable as SpikeSourcePoissonVariable
from .synapses import TimingRule, WeightRule

IFCurDelta = IF_curr_delta
IFCondExpStoc = built_in("IFCondExpStoc")
IFCurrExpCa2Adaptive = built_in("IFCurrExpCa2Adaptive")
IF_curr_dual_exp = built_in("IF_curr_dual_exp")
IF_curr_exp_sEMD = built_in("IF_curr_exp_sEMD")
Izhikevich_cond = built_in("Izhikevich_cond")
Izhikevich_cond_dual = built_in("Izhikevich_cond_dual")
IFCurrDeltaCa2Adaptive = built_in("IFCurrDeltaCa2Adaptive")
IFTruncDelta = built_in("IFTruncDelta")
IFCurrDeltaFixedProb = built_in("IFCurrDeltaFixedProb")
StocExp = built_in("StocExp")
StocExpStable = built_in("StocExpStable")
StocSigma = built_in("StocSigma")
HodgkinHuxley = built_in("HodgkinHuxley")
TwoCompartment = built_in("TwoCompartment")


class SpikeNearestPairRule(TimingRule):
    def __init__(self, tau_plus: float = 20, tau_minus: float = 20, A_plus: float = 0.01, A_minus: float = 0.01):
        super().__init__(tau_plus=tau_plus, tau_minus=tau_minus, A_plus=A_plus, A_minus=A_minus)


class PfisterSpikeTriplet(TimingRule):
    def __init__(self, tau_plus: float, tau_minus: float, tau_x: float, tau_y: float, A_plus: float, A_minus: float):
        super().__init__(
            tau_plus=tau_plus, tau_minus=tau_minus, tau_x=tau_x, tau_y=tau_y, A_plus=A_plus, A_minus=A_minus
        )


class Vogels2011Rule(TimingRule):
    def __init__(self, alpha: float, tau: float = 20.0, A_plus: float = 0.01, A_minus: float = 0.01) -> None:
        super().__init__(alpha=alpha, tau=tau, A_plus=A_plus, A_minus=A_minus)


class RecurrentRule(TimingRule):
    def __init__(
        self,
        accumulator_depression: int = -6,
        accumulator_potentiation: int = 6,
        mean_pre_window: float = 35.0,
        mean_post_window: float = 35.0,
        dual_fsm: bool = True,
        A_plus: float = 0.01,
        A_minus: float = 0.01,
    ) -> None:
        super().__init__(
            accumulator_depression=accumulator_depression,
            accumulator_potentiation=accumulator_potentiation,
            mean_pre_window=mean_pre_window,
            mean_post_window=mean_post_window,
            dual_fsm=dual_fsm,
            A_plus=A_plus,
            A_minus=A_minus,
        )


class WeightDependenceAdditiveTriplet(WeightRule):
    def __init__(self, w_min: float = 0.0, w_max: float = 1.0, A3_plus: float = 0.01, A3_minus: float = 0.01) -> None:
        super().__init__(w_min=w_min, w_max=w_max, A3_plus=A3_plus, A3_minus=A3_minus)
