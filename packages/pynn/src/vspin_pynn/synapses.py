"""Synapse types and plasticity rules, with sPyNNaker's parameters and defaults."""

from typing import Any

from pyNN.parameters import ParameterSpace
from pyNN.standardmodels import STDPTimingDependence, STDPWeightDependence, synapses

from .link import Message
from .simulator import current


class Synapse:
    """A weight and a delay, in any of PyNN's forms, and whatever else the network file's `synapse` holds."""

    def __init__(self, weight: Any, delay: Any) -> None:
        self.weight = 0.0 if weight is None else weight
        self.delay = current().min_delay if delay is None else delay

    def to_file(self) -> Message:
        return {"type": "StaticSynapse"}

    def constants(self) -> dict[str, Any]:
        """What `Projection.get` can give besides weights and delays."""
        return {}

    def get_parameter_names(self) -> list[str]:
        return ["weight", "delay", *self.constants()]

    @property
    def parameter_space(self) -> ParameterSpace:
        return ParameterSpace({"weight": self.weight, "delay": self.delay, **self.constants()})


class StaticSynapse(Synapse, synapses.StaticSynapse):
    def __init__(self, weight: Any = 0.0, delay: Any = None) -> None:
        super().__init__(weight, delay)


class Rule:
    """A timing or weight rule, whose parameters are its attributes. vspin knows it by its class's name."""

    def __init__(self, **parameters: object) -> None:
        vars(self).update(parameters)

    def to_file(self) -> Message:
        return {"type": type(self).__name__, **vars(self)}

    @property
    def parameter_space(self) -> ParameterSpace:
        return ParameterSpace(vars(self))


class TimingRule(Rule, STDPTimingDependence):
    pass


class WeightRule(Rule, STDPWeightDependence):
    pass


class SpikePairRule(TimingRule):
    def __init__(self, tau_plus: float = 20, tau_minus: float = 20, A_plus: float = 0.01, A_minus: float = 0.01):
        super().__init__(tau_plus=tau_plus, tau_minus=tau_minus, A_plus=A_plus, A_minus=A_minus)


class AdditiveWeightDependence(WeightRule):
    def __init__(self, w_min: float = 0.0, w_max: float = 1.0) -> None:
        super().__init__(w_min=w_min, w_max=w_max)


class MultiplicativeWeightDependence(WeightRule):
    def __init__(self, w_min: float = 0.0, w_max: float = 1.0) -> None:
        super().__init__(w_min=w_min, w_max=w_max)


class STDPMechanism(Synapse, synapses.STDPMechanism):
    """Either rule may also be a dictionary, written as in a network file, which may hold equations of your own."""

    def __init__(
        self,
        timing_dependence: TimingRule | Message,
        weight_dependence: WeightRule | Message,
        voltage_dependence: None = None,
        dendritic_delay_fraction: float = 1.0,
        weight: Any = 0.0,
        delay: Any = None,
        backprop_delay: bool = True,
    ) -> None:
        if voltage_dependence is not None:
            raise NotImplementedError("voltage_dependence is not supported, here or in sPyNNaker")
        if dendritic_delay_fraction != 1 or not backprop_delay:
            raise NotImplementedError(
                "Delays must be wholly dendritic: leave dendritic_delay_fraction at 1 and backprop_delay at True"
            )
        super().__init__(weight, delay)
        self.timing_dependence = timing_dependence
        self.weight_dependence = weight_dependence
        self.voltage_dependence = None
        self.dendritic_delay_fraction = 1.0

    def _rules(self) -> dict[str, Message]:
        rules = {"timing_dependence": self.timing_dependence, "weight_dependence": self.weight_dependence}
        return {key: rule.to_file() if isinstance(rule, Rule) else rule for key, rule in rules.items()}

    def to_file(self) -> Message:
        return {"type": "STDPMechanism", **self._rules()}

    def constants(self) -> dict[str, Any]:
        return {name: value for rule in self._rules().values() for name, value in rule.items() if name != "type"}
