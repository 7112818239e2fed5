"""What sPyNNaker refuses still runs. test/pynn/walk.py checks that it does refuse it."""

import numpy as np
import pytest
from conftest import beyond_a_board, trains
from vspin_pynn.errors import VspinWarning
from vspin_pynn.portability import PortabilityWarning


def test_a_line_in_a_loop_warns_once_and_names_the_cure(sim, cells):
    population = cells(2)
    with pytest.warns(PortabilityWarning, match="Use initialize") as caught:
        for start in (-60, -61, -62):
            population.set(v=start)
    assert [warning.filename for warning in caught] == [__file__]
    assert population.initial_values["v"] == [-62, -62]


def test_several_reasons_make_one_warning(sim, cells):
    with pytest.warns(PortabilityWarning, match="not adjacent.*list or a matrix") as caught:
        sim.Projection(cells(3)[::2], cells(2), sim.OneToOneConnector(), sim.StaticSynapse([1, 2]))
    assert len(caught) == 1


def test_a_new_synapse_type_takes_effect(sim, cells):
    projection = sim.Projection(cells(1), cells(1), sim.OneToOneConnector(), sim.StaticSynapse(1, 1))
    with pytest.warns(PortabilityWarning, match="synapse_type"):
        projection.synapse_type = sim.StaticSynapse(2, 3)
    sim.run(1)
    assert projection.get(["weight", "delay"], "list") == [[0, 0, 2, 3]]


def test_changing_a_synapse_that_is_in_use_says_that_it_is_too_late(sim, cells):
    synapse = sim.StaticSynapse(1)
    sim.Projection(cells(1), cells(1), sim.OneToOneConnector(), synapse)
    with pytest.warns(PortabilityWarning, match="stay as they are"):
        synapse.weight = 2


def test_spike_times_that_are_past_are_named(sim):
    source = sim.Population(1, sim.SpikeSourceArray([]))
    source.record("spikes")
    sim.run(10)
    with pytest.warns(VspinWarning, match="1 of the new spike times.* 4 ms"):
        source.set(spike_times=[4, 10, 12])
    sim.run(5)
    assert trains(source) == [[10, 12]]


@beyond_a_board
def test_readings_still_serve_as_numbers_and_arrays(cells):
    population = cells(2, cm=0.5, tau_m=[10, 20])
    assert (float(population.get("cm")), f"{population.get('cm'):.2f}", population.get("cm") * 4) == (0.5, "0.50", 2)
    assert (population.get("tau_m").mean(), population.initial_values["refractory_left"]) == (15, [0, 0])
    np.testing.assert_array_equal(population.get(["cm", "tau_m"])[1] / 10, [1, 2])


def test_an_index_of_a_view_says_whose_neuron_it_is(cells):
    with pytest.warns(VspinWarning, match="neuron 0 of the whole population"):
        assert cells(4)[2:][0].id == 0
