import pickle

import numpy as np
import pytest
import quantities as pq
from conftest import beyond_a_board, signal, trains
from vspin_pynn import neo_convertor
from vspin_pynn.errors import ConfigurationException


def test_signals_by_index_and_interval_across_runs_and_cores(sim):
    starts = -70 + np.arange(6)
    population = sim.Population(6, sim.IF_curr_exp(v=starts, v_rest=starts), neurons_per_core=2)
    population[[1, 2, 5]].record("v", sampling_interval=3)
    sim.run(4)
    sim.run(3)
    v = signal(population)
    assert (v.units, v.times.magnitude.tolist()) == (pq.mV, [0, 3, 6])
    assert v.magnitude.tolist() == [[-69, -68, -65]] * 3
    assert signal(population[2:]).array_annotations["channel_index"].tolist() == [2, 5]
    assert population[5].spinnaker_get_data("v").tolist() == [[5, 0, -65], [5, 3, -65], [5, 6, -65]]
    assert (
        neo_convertor.convert_data(population.get_data(), "v").tolist() == population.spinnaker_get_data("v").tolist()
    )


def test_spikes_in_every_form(sim):
    sim.setup(0.1)
    source = sim.Population(3, sim.SpikeSourceArray([[0.3, 0.7], [], [0]]))
    source.record("all")
    sim.run(1)
    assert trains(source) == [[0.3, 0.7], [], [0]]
    assert source.get_spike_counts() == {0: 2, 1: 0, 2: 1}
    rows = [[0, 0.3], [0, 0.7], [2, 0]]
    assert (
        source.spinnaker_get_data("spikes").tolist() == neo_convertor.convert_spikes(source.get_data()).tolist() == rows
    )


def test_clear_drops_only_what_was_read(sim, cells):
    population = cells(1, i_offset=5)
    population.record(["spikes", "v"])
    sim.run(10)
    first = population.get_data("v", clear=True)
    sim.run(5)
    assert len(first.segments[0].analogsignals[0]) == 10
    assert signal(population).times.magnitude.tolist() == [10, 11, 12, 13, 14]
    assert trains(population)[0][0] < 10


@beyond_a_board
def test_recordings_outlive_the_simulation_and_can_be_saved(sim):
    source = sim.Population(1, sim.SpikeSourceArray([2]))
    source.record("spikes", to_file="spikes.pkl")
    sim.run(5)
    sim.reset({"trial": 1})
    sim.run(3)
    sim.end()
    sim.setup(0.1)
    with open("spikes.pkl", "rb") as file:
        saved = pickle.load(file)
    for block in (saved, source.get_data()):
        assert [segment.spiketrains[0].t_stop for segment in block.segments] == [5, 3]
        assert [segment.annotations for segment in block.segments] == [{"trial": 1}, {}]


def test_asking_for_what_was_not_recorded_says_what_to_do(sim, cells):
    population = cells(1)
    sim.run(1)
    with pytest.raises(ConfigurationException, match=r"record\('v'\) before run"):
        population.get_data("v")
    population.record("v")
    with pytest.raises(NotImplementedError, match="reset"):
        sim.run(1)


def test_a_sampling_interval_moves_spikes_to_the_next_sample(sim, cells):
    population = cells(1, i_offset=1)
    population.record("spikes", sampling_interval=5)
    sim.run(29)
    population.get_data()
    sim.run(11)
    assert trains(population) == [[30]]
