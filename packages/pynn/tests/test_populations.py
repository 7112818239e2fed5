import numpy as np
import pytest
from conftest import beyond_a_board, signal, trains
from pyNN import errors
from pyNN.parameters import Sequence
from vspin_pynn.errors import ConfigurationException, VspinWarning


@beyond_a_board
def test_every_form_of_a_parameter(sim):
    drawn = sim.RandomDistribution("uniform", (-55, -50), rng=sim.NumpyRNG(7))
    population = sim.Population(
        6 / 2, sim.IF_curr_exp, {"tau_m": [10, 20, 30], "cm": lambda i: 1 + i, "v_thresh": drawn}
    )
    tau_m, cm, v_thresh, v_rest = population.get(["tau_m", "cm", "v_thresh", "v_rest"])
    assert (tau_m.tolist(), cm.tolist(), v_rest) == ([10, 20, 30], [1, 2, 3], [-65] * 3)
    assert v_thresh.tolist() == np.random.RandomState(7).uniform(-55, -50, 3).tolist()


@beyond_a_board
def test_views_and_single_cells_change_only_their_neurons(cells):
    population = cells(5)
    population[1:4][::2].set(tau_m=[11, 13])
    population[4].tau_m = 14
    population[0].initialize(v=-60)
    population.record("v")
    assert population.get("tau_m").tolist() == [20, 11, 20, 13, 14]
    assert population.initial_values["v"].tolist() == [-60, -65, -65, -65, -65]


def test_state_given_with_the_parameters_is_the_initial_value(sim):
    population = sim.Population(1, sim.Izhikevich(v=-75, u=0))
    population.record("v")
    sim.run(1)
    assert signal(population).magnitude.tolist() == [[-75]]


@pytest.mark.parametrize(
    "times",
    [[[1, 5], [2, 6]], np.array([[1, 5], [2, 6]]), [Sequence([1, 5]), Sequence([2, 6])], lambda i: [1 + i, 5 + i, 99]],
)
@beyond_a_board
def test_spike_times_for_each_source(sim, times):
    source = sim.Population(2, sim.SpikeSourceArray(times))
    source.record("spikes")
    sim.run(10)
    assert trains(source) == [[1, 5], [2, 6]]


def test_set_between_runs_takes_effect_and_initialize_waits_for_reset(sim, cells):
    population = cells(2)
    population.record("v")
    sim.run(2)
    population[1].set(i_offset=1)
    with pytest.warns(VspinWarning, match="wait for reset"):
        population.initialize(v=-70)
    sim.run(2)
    sim.reset()
    sim.run(1)
    assert (signal(population).magnitude > -65).tolist() == [[False, False]] * 3 + [[False, True]]
    assert signal(population).magnitude.min() == -65
    assert signal(population, segment=1).magnitude.tolist() == [[-70, -70]]


@beyond_a_board
def test_a_seeded_source_repeats_while_the_rest_varies(sim):
    def trial(run_seed):
        sim.setup(1.0, vspin={"seed": run_seed})
        sources = [sim.Population(1, sim.SpikeSourcePoisson(100), seed=seed) for seed in (5, None)]
        sim.Assembly(*sources).record("spikes")
        sim.run(200)
        return [trains(source) for source in sources]

    (seeded, free), (seeded_again, free_again) = trial(1), trial(2)
    assert seeded == seeded_again
    assert free != free_again


def test_mistakes_are_raised_by_the_call_that_made_them(sim, cells):
    with pytest.raises(errors.NonExistentParameterError, match="tau_mm"):
        sim.IF_curr_exp(tau_mm=10)
    with pytest.raises(errors.InvalidDimensionsError, match="3 neurons"):
        cells(3, tau_m=[1, 2])
    with pytest.raises(ConfigurationException, match=r"Population 'noise'.*rate"):
        sim.Population(1, sim.SpikeSourcePoisson(-1), label="noise")
    with pytest.raises(ConfigurationException, match="tau_m"):
        cells(1, tau_m=0)
    population = cells(1)
    with pytest.raises(ConfigurationException, match="vv"):
        population.initialize(vv=0)
    assert sim.run(1) == 1


def test_hints_warn_once_at_the_users_line(sim):
    with pytest.warns(VspinWarning, match="allow_delay_extensions is not modelled") as caught:
        sim.set_allow_delay_extensions(sim.IF_curr_exp, False)
        sim.Population(1, sim.IF_curr_exp, allow_delay_extensions=False)
    assert [warning.filename for warning in caught] == [__file__]


def test_synapse_cores_and_full_source_cores_show_in_the_summary(sim, capsys):
    sim.set_number_of_synapse_cores(sim.IF_curr_exp, 2)
    noise = sim.Population(1000, sim.SpikeSourcePoisson(rate=1))
    for target in (sim.Population(1, sim.IF_curr_exp), sim.Population(1, sim.IF_curr_exp, n_synapse_cores=4)):
        sim.Projection(noise, target, sim.AllToAllConnector(), sim.StaticSynapse(weight=0.1))
    sim.run(1)
    sim.end()
    assert f"{2 + (1 + 2) + (1 + 4)} cores" in capsys.readouterr().err


def test_neurons_per_core_shows_in_the_summary(sim, cells, capsys):
    sim.set_number_of_neurons_per_core(sim.IF_curr_exp, 100 / 4)
    cells(100)
    sim.run(1)
    sim.end()
    assert "4 cores" in capsys.readouterr().err


def test_a_cell_type_of_the_users_own(sim):
    membrane = {
        "parameters": {"decay": 0.5, "v_rest": -65, "v_reset": -65},
        "state": {"v": "v_rest + 8"},
        "step": ["v = v - (v - v_rest) * decay + current"],
    }
    halving = sim.cell_type("Halving", membrane=membrane)
    population = sim.Population(2, halving(v_rest=[-65, -75]))
    population[0].initialize(v=-61)
    population.record("v")
    sim.run(3)
    assert signal(population).magnitude.T.tolist() == [[-61, -63, -64], [-67, -71, -73]]
    with pytest.raises(ConfigurationException, match="decai"):
        sim.cell_type("Misspelt", membrane={**membrane, "step": ["v = v * decai"]})
