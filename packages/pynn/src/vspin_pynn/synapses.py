"""Synapse types and plasticity rules, with sPyNNaker's parameters and defaults."""

from typing import Any

from pyNN.parameters import ParameterSpace
from pyNN.standardmodels import STDPTimingDependence, STDPWeightDependence, synapses

from .hints import not_modelled
from .link import Message
from .portability import FixedOnceUsed, not_on_board
from .simulator import current


class Synapse(FixedOnceUsed):
    """A weight and a delay, in any of PyNN's forms, and whatever else the network file's `synapse` holds."""

    def __init__(self, weight: Any, delay: Any, pad_to_length: int | None = None) -> None:
        if pad_to_length is not None:
            not_modelled(current(), "pad_to_length")
        self.weight = 0.0 if weight is None else weight
        self.delay = current().min_delay if delay is None else delay

    def to_file(self) -> Message:
        return {"type": "StaticSynapse"}

    def learning_rule(self) -> Message | None:
        """Its STDP, in file form."""
        return None

    def constants(self) -> dict[str, Any]:
        """What `Projection.get` can give besides weights and delays."""
        return {}

    def get_parameter_names(self) -> list[str]:
        """In sPyNNaker's order, which counts the amplitudes as the weight rule's."""
        names = list(self.constants())
        amplitudes = [name for name in names if name in ("A_plus", "A_minus")]
        others = [name for name in names if name not in amplitudes]
        return ["weight", "delay", *others, *(() if "A3_plus" in names else amplitudes)]

    @property
    def parameter_space(self) -> ParameterSpace:
        return ParameterSpace({"weight": self.weight, "delay": self.delay, **self.constants()})


class StaticSynapse(Synapse, synapses.StaticSynapse):
    def __init__(self, weight: Any = 0.0, delay: Any = None, pad_to_length: int | None = None) -> None:
        super().__init__(weight, delay, pad_to_length)


class Rule(FixedOnceUsed):
    """A timing or weight rule, whose parameters are its attributes. vspin knows it by its class's name."""

    def __init__(self, **parameters: object) -> None:
        vars(self).update(parameters)

    def parameters(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def to_file(self) -> Message:
        return {"type": type(self).__name__, **self.parameters()}

    @property
    def parameter_space(self) -> ParameterSpace:
        return ParameterSpace(self.parameters())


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
        pad_to_length: int | None = None,
        backprop_delay: bool = True,
    ) -> None:
        if voltage_dependence is not None:
            raise NotImplementedError("voltage_dependence is not supported, here or in sPyNNaker")
        if dendritic_delay_fraction != 1:
            raise NotImplementedError("Delays must be wholly dendritic: leave dendritic_delay_fraction at 1")
        if isinstance(pad_to_length, bool):
            not_on_board("backprop_delay as the seventh argument, which is its pad_to_length", "Give it by name")
            backprop_delay = pad_to_length
        super().__init__(weight, delay, None if isinstance(pad_to_length, bool) else pad_to_length)
        self.backprop_delay = bool(backprop_delay)
        self.timing_dependence = timing_dependence
        self.weight_dependence = weight_dependence
        self.voltage_dependence = None
        self.dendritic_delay_fraction = 1.0

    def _rules(self) -> dict[str, Message]:
        rules = {"timing_dependence": self.timing_dependence, "weight_dependence": self.weight_dependence}
        return {key: rule.to_file() if isinstance(rule, Rule) else rule for key, rule in rules.items()}

    def to_file(self) -> Message:
        return self.learning_rule()

    def learning_rule(self) -> Message:
        return {"type": "STDPMechanism", **self._rules(), **({} if self.backprop_delay else {"backprop_delay": False})}

    def constants(self) -> dict[str, Any]:
        return {name: value for rule in self._rules().values() for name, value in rule.items() if name != "type"}
