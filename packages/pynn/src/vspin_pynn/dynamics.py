"""Synapse types that are rewired, modulated or changed by others, with sPyNNaker's parameters and defaults."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from pyNN.standardmodels import StandardSynapseType

from .exceptions import SynapticConfigurationException
from .link import Message
from .simulator import current
from .synapses import Rule, STDPMechanism, Synapse, TimingRule, WeightRule

if TYPE_CHECKING:
    from .projections import Projection

DOPAMINE_RECEPTORS = ("reward", "punishment")


class RandomSelection(Rule):
    def __init__(self) -> None:
        super().__init__()


class LastNeuronSelection(Rule):
    def __init__(self, spike_buffer_size: int = 64) -> None:
        super().__init__(spike_buffer_size=spike_buffer_size)


class DistanceDependentFormation(Rule):
    def __init__(
        self,
        grid: Sequence[float] = (16, 16),
        p_form_forward: float = 0.16,
        sigma_form_forward: float = 2.5,
        p_form_lateral: float = 1.0,
        sigma_form_lateral: float = 1.0,
    ) -> None:
        super().__init__(
            # Scripts give square roots, which sPyNNaker rounds down.
            grid=np.asarray(grid, dtype=int).tolist(),
            p_form_forward=p_form_forward,
            sigma_form_forward=sigma_form_forward,
            p_form_lateral=p_form_lateral,
            sigma_form_lateral=sigma_form_lateral,
        )


class RandomByWeightElimination(Rule):
    def __init__(
        self, threshold: float, prob_elim_depressed: float = 0.0245, prob_elim_potentiated: float = 1.36e-4
    ) -> None:
        super().__init__(
            prob_elim_depressed=prob_elim_depressed, prob_elim_potentiated=prob_elim_potentiated, threshold=threshold
        )


class StructuralMechanism(Synapse):
    """What both mechanisms add to a synapse type."""

    partner_selection: Rule
    formation: Rule
    elimination: Rule
    f_rew: float
    initial_weight: float
    initial_delay: float | tuple[float, float]
    s_max: int
    with_replacement: bool
    seed: int | None

    def _keep(self, arguments: dict[str, Any]) -> None:
        vars(self).update({name: arguments[name] for name in StructuralMechanism.__annotations__})

    @property
    def p_rew(self) -> float:
        """The time between attempts, in seconds."""
        return 1 / self.f_rew

    def _rewiring_rules(self) -> dict[str, Message]:
        rules = {name: getattr(self, name) for name in ("partner_selection", "formation", "elimination")}
        return {name: rule.to_file() if isinstance(rule, Rule) else rule for name, rule in rules.items()}

    def _numbers(self) -> dict[str, Any]:
        return {
            "initial_weight": self.initial_weight,
            "initial_delay": np.asarray(self.initial_delay).tolist(),
            "f_rew": self.f_rew,
            "s_max": int(self.s_max),
            "with_replacement": bool(self.with_replacement),
        }

    def to_file(self) -> Message:
        own = "StructuralMechanismSTDP" if self.learning_rule() else "StructuralMechanismStatic"
        seed = {} if self.seed is None else {"seed": self.seed}
        return {**super().to_file(), "type": own, **self._rewiring_rules(), **self._numbers(), **seed}

    def constants(self) -> dict[str, Any]:
        of_rules = {name: value for rule in self._rewiring_rules().values() for name, value in rule.items()}
        found = {**super().constants(), **self._numbers(), "p_rew": self.p_rew, **of_rules}
        return {name: value for name, value in found.items() if name != "type" and np.ndim(value) == 0}


class StructuralMechanismStatic(StructuralMechanism, StandardSynapseType):
    def __init__(
        self,
        partner_selection: Rule,
        formation: Rule,
        elimination: Rule,
        f_rew: float = 1e4,
        initial_weight: float = 0.0,
        initial_delay: float | tuple[float, float] = 1.0,
        s_max: int = 32,
        with_replacement: bool = True,
        seed: int | None = None,
        weight: Any = 0.0,
        delay: Any = None,
    ) -> None:
        self._keep(locals())
        super().__init__(weight, delay)


class StructuralMechanismSTDP(StructuralMechanism, STDPMechanism):
    def __init__(
        self,
        partner_selection: Rule,
        formation: Rule,
        elimination: Rule,
        timing_dependence: TimingRule | Message,
        weight_dependence: WeightRule | Message,
        voltage_dependence: None = None,
        dendritic_delay_fraction: float = 1.0,
        f_rew: float = 1e4,
        initial_weight: float = 0.0,
        initial_delay: float | tuple[float, float] = 1.0,
        s_max: int = 32,
        with_replacement: bool = True,
        seed: int | None = None,
        weight: Any = 0.0,
        delay: Any = None,
        backprop_delay: bool = True,
    ) -> None:
        self._keep(locals())
        rules = (timing_dependence, weight_dependence, voltage_dependence)
        super().__init__(*rules, dendritic_delay_fraction, weight, delay, backprop_delay=backprop_delay)


class Neuromodulation(Synapse, StandardSynapseType):
    """Dopamine, on the receptor "reward" or "punishment". `weight` is the dose of one spike."""

    def __init__(
        self, weight: Any = 0.0, tau_c: float = 1000.0, tau_d: float = 200.0, w_min: float = 0.0, w_max: float = 1.0
    ) -> None:
        if min(w_min, w_max) < 0:
            raise SynapticConfigurationException("w_min and w_max are magnitudes, and cannot be below 0")
        super().__init__(weight, current().dt)
        self.tau_c, self.tau_d, self.w_min, self.w_max = tau_c, tau_d, w_min, w_max

    def to_file(self) -> Message:
        return {"type": "Neuromodulation", **self.constants()}

    def constants(self) -> dict[str, Any]:
        return {"tau_c": self.tau_c, "tau_d": self.tau_d, "w_min": self.w_min, "w_max": self.w_max}

    def get_parameter_names(self) -> list[str]:
        return ["weight"]


class WeightChangeable(Synapse, StandardSynapseType):
    def __init__(self, weight_min: float, weight_max: float, weight: Any = 0.0, delay: Any = None) -> None:
        if not 0 <= weight_min < weight_max:
            raise SynapticConfigurationException("weight_min must be 0 or more, and below weight_max")
        super().__init__(weight, delay)
        self.weight_min, self.weight_max = weight_min, weight_max

    def to_file(self) -> Message:
        return {"type": "WeightChangeable", **self.constants()}

    def constants(self) -> dict[str, Any]:
        return {"weight_min": self.weight_min, "weight_max": self.weight_max}

    def get_parameter_names(self) -> list[str]:
        return ["weight", "delay"]


class WeightChanger(Synapse, StandardSynapseType):
    """A spike of source i adds `weight_change` to the synapses from source i of `projection` onto its own targets."""

    def __init__(self, weight_change: Any, projection: Projection) -> None:
        if not isinstance(getattr(projection, "synapse_type", None), WeightChangeable):
            raise SynapticConfigurationException("A WeightChanger needs a projection whose type is WeightChangeable")
        if len(projection.to_file()) > 1:
            raise NotImplementedError(
                "A WeightChanger cannot change a projection of an Assembly: make one for each part"
            )
        super().__init__(weight_change, current().dt)
        self._changed = projection

    @property
    def changed(self) -> Projection:
        return self._changed

    def to_file(self) -> Message:
        return {"type": "WeightChanger", "projection": self._changed.to_file()[0]["label"]}

    def get_parameter_names(self) -> list[str]:
        return ["weight"]
