"""What the projections onto one population must agree on, since a board runs them with one binary."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from .dynamics import Neuromodulation, WeightChangeable, WeightChanger
from .exceptions import SynapticConfigurationException
from .link import Message
from .portability import Refusal

if TYPE_CHECKING:
    from .projections import Projection

_REWIRED = ("StructuralMechanismStatic", "StructuralMechanismSTDP")
_CHANGING = ("WeightChangeable", "WeightChanger")
#: By synapse type: the fields that vspin, too, has one value of for each target.
_ONE_PER_TARGET = {
    _REWIRED: ("f_rew", "s_max", "partner_selection"),
    ("Neuromodulation",): ("tau_c", "tau_d", "w_min", "w_max"),
}


def _neighbours(projection: Projection) -> Iterator[tuple[Projection, Message]]:
    """The other projections onto its targets, each with its synapse as that was when it was made."""
    for other in projection.state.projections:
        if other is not projection and other.targets & projection.targets:
            yield other, other.to_file()[0]["synapse"]


def _differing(own: Message, other: Message, types: tuple[str, ...], names: tuple[str, ...]) -> str:
    comparable = own["type"] in types and other["type"] in types
    return " and ".join(name for name in names if comparable and own[name] != other[name])


def require_agreement(projection: Projection) -> None:
    rule, own = projection.synapse_type.learning_rule(), projection.synapse_type.to_file()
    for other, theirs in _neighbours(projection):
        target: Any = next(iter(other.targets & projection.targets)).label
        if rule and other.learning_rule not in (None, rule):
            raise SynapticConfigurationException(
                f"{target!r} already learns by another rule. A board allows one, with one set of parameters."
            )
        for types, fields in _ONE_PER_TARGET.items():
            if names := _differing(own, theirs, types, fields):
                raise SynapticConfigurationException(
                    f"Projection {other.label!r} onto {target!r} has another {names}. Give both the same."
                )


def refusals_of_sharing(projection: Projection) -> Iterator[Refusal]:
    synapse, neighbours = projection.synapse_type, list(_neighbours(projection))
    own = synapse.to_file()
    if isinstance(synapse, Neuromodulation) and not any(other.learning_rule for other, _ in neighbours):
        yield "dopamine before its target has a projection that learns", "Make that projection first"
    for other, theirs in neighbours:
        types = {own["type"], theirs["type"]}
        same_source = other.sources & projection.sources
        if types & {"Convolution", "PoolDense"} and len(types) > 1:
            yield f"{' beside '.join(sorted(types))} on one target", "Relay one of them through another population"
        if same_source and "Neuromodulation" in types and len(types) > 1:
            yield "dopamine and other synapses between the same two populations", "Give the dopamine its own source"
        if theirs["type"] in _CHANGING and not isinstance(synapse, WeightChangeable | WeightChanger):
            yield "any other synapse type after a WeightChangeable", "Make the target's static projections first"
        elif isinstance(synapse, WeightChangeable) and theirs["type"] not in (*_CHANGING, "StaticSynapse"):
            yield "WeightChangeable beside learning or rewiring", "Give it a target of its own"
        if names := _differing(own, theirs, ("WeightChangeable",), ("weight_min", "weight_max")):
            yield f"another {names} onto the same target", "Give all the same"
        if names := _differing(own, theirs, _REWIRED, ("type", "initial_weight", "initial_delay", "with_replacement")):
            yield f"or ignores another {names} for rewiring the same target", "Give all the same"
        if same_source and types & set(_REWIRED):
            yield "a rewired projection and any other between the same two populations", "Make them one"
