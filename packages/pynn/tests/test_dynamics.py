import collections

import pytest
from conftest import beyond_a_board
from vspin_pynn.errors import VspinWarning
from vspin_pynn.exceptions import ConfigurationException, SynapticConfigurationException
from vspin_pynn.neo_files import NeoCsv
from vspin_pynn.portability import PortabilityWarning


def rewired(sim, **more):
    formation = sim.DistanceDependentFormation([2.0, 2.0], p_form_forward=1)
    elimination = sim.RandomByWeightElimination(0.5, 0.3, 0.3)
    return sim.StructuralMechanismStatic(
        sim.RandomSelection(), formation, elimination, **{"s_max": 3, "f_rew": 1000, **more}
    )


def learning(sim):
    return sim.STDPMechanism(sim.SpikePairRule(), sim.AdditiveWeightDependence())


def at(sim, *times, size=1):
    return sim.Population(size, sim.SpikeSourceArray(list(times)))


def test_the_recorded_rewiring_leads_to_the_connections_read_back(sim, cells):
    target = cells(4)
    projection = sim.Projection(cells(4), target, sim.FromListConnector([(0, 0)]), rewired(sim, initial_delay=3))
    target.record("rewiring")
    sim.run(300)
    sim.run(200)
    formed, lost = target.get_data("rewiring").segments[0].events
    assert (formed.name, lost.name) == ("rewiring_form", "rewiring_elim")
    assert len(lost) > 20 and 300 <= lost.magnitude[-1] < 500
    present = collections.Counter(["0_0", *(label.removesuffix("_formation") for label in formed.labels)])
    present.subtract(label.removesuffix("_elimination") for label in lost.labels)
    rows = projection.get(["delay", "s_max"], "list")
    assert sorted(present.elements()) == [f"{pre}_{post}" for pre, post, *_ in rows]
    assert rows[-1][2:] == [3, 3]

    target.write_data("events.csv", "rewiring")
    for read, given in zip(NeoCsv().read_csv("events.csv").segments[0].events, (formed, lost), strict=True):
        assert (read.name, list(read.labels), list(read.times)) == (given.name, list(given.labels), list(given.times))


def test_all_includes_rewiring_even_where_there_is_none(sim, cells):
    target = cells(1)
    target.record("all")
    sim.run(2)
    assert [len(events) for events in target.get_data().segments[0].events] == [0, 0]


def test_synapses_that_form_outside_a_view_are_read_back(sim, cells):
    with pytest.warns(VspinWarning, match="whole populations"):
        projection = sim.Projection(cells(4)[2:], cells(4)[2:], sim.FixedProbabilityConnector(0), rewired(sim))
    sim.run(100)
    assert {post for _, post in projection.get([], "list")} == {0, 1, 2, 3}


def test_a_dose_reads_back_as_in_spynnaker(sim, cells):
    target = cells(1)
    sim.Projection(at(sim, 1), target, sim.OneToOneConnector(), learning(sim))
    dopamine = sim.extra_models.Neuromodulation(weight=0.1)
    projection = sim.Projection(at(sim, 2), target, sim.OneToOneConnector(), dopamine, receptor_type="punishment")
    sim.run(5)
    with pytest.warns(VspinWarning, match="wrong scale"):
        assert projection.get(["weight", "tau_c"], "list") == [[0, 0, 205 / 32768, 1000]]


def test_a_changer_moves_the_weights_of_the_projection_that_it_was_given(sim, cells):
    target, models, connector = cells(1), sim.extra_models, sim.OneToOneConnector()
    changed, other = (
        sim.Projection(at(sim, 5), target, connector, models.WeightChangeable(0, 2, weight=1), label="same")
        for _ in range(2)
    )
    changer = sim.Projection(at(sim, 1, 2), target, connector, models.WeightChanger(-0.25, other))
    sim.run(10)
    assert [each.get("weight", "list", with_address=False) for each in (changed, other, changer)] == [
        [1],
        [0.5],
        [-0.25],
    ]


@beyond_a_board
def test_mistakes_are_raised_at_their_line(sim, cells):
    target, models, connector = cells(2), sim.extra_models, sim.OneToOneConnector()
    first = sim.Projection(cells(2), target, connector, rewired(sim))
    with pytest.raises(SynapticConfigurationException, match="another s_max"):
        sim.Projection(cells(2), target, connector, rewired(sim, s_max=4))
    with pytest.raises(SynapticConfigurationException, match="WeightChangeable"):
        models.WeightChanger(1, first)
    with pytest.raises(ConfigurationException, match="reward"):
        sim.Projection(cells(2), target, connector, models.Neuromodulation(0.1))
    changed = sim.Projection(cells(2), cells(2), connector, models.WeightChangeable(0, 1))
    with pytest.raises(ConfigurationException, match="must be the target"):
        sim.Projection(cells(2), target, connector, models.WeightChanger(1, changed))


@pytest.mark.parametrize(
    ("types", "refused"),
    [
        (["dopamine"], "before its target has a projection that learns"),
        (["learning", "dopamine"], "dopamine and other synapses between the same two"),
        (["changeable", "static"], "after a WeightChangeable"),
        (["learning", "changeable"], "beside learning"),
        (["rewired", "static"], "a rewired projection and any other"),
        (["ranged"], "a range as initial_delay"),
    ],
)
def test_what_a_board_refuses_runs_with_a_warning(sim, cells, types, refused):
    synapses = {
        "static": sim.StaticSynapse(1),
        "learning": learning(sim),
        "dopamine": sim.extra_models.Neuromodulation(0.1),
        "changeable": sim.extra_models.WeightChangeable(0, 1),
        "rewired": rewired(sim),
        "ranged": rewired(sim, initial_delay=(1, 4)),
    }
    source, target = cells(1), cells(1)

    def connect(name):
        receptor = "reward" if name == "dopamine" else "excitatory"
        sim.Projection(source, target, sim.OneToOneConnector(), synapses[name], receptor_type=receptor)

    for name in types[:-1]:
        connect(name)
    with pytest.warns(PortabilityWarning, match=refused):
        connect(types[-1])
    assert sim.run(2) == 2
