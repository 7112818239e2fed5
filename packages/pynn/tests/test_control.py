import threading
from pathlib import Path

import pytest
from conftest import beyond_a_board, signal, trains
from vspin_pynn.errors import ConfigurationException, FitError, SpynnakerException
from vspin_pynn.link import link


def test_the_network_can_grow_after_a_reset_and_not_before(sim, cells):
    cell = cells(1, tau_refrac=50)
    cell.record("spikes")
    sim.run(10)
    cells(1)
    with pytest.raises(NotImplementedError, match=r"Adding a population .* reset\(\)"):
        sim.run(1)
    sim.reset()
    source = sim.Population(1, sim.SpikeSourceArray([3]))
    sim.Projection(source, cell, sim.OneToOneConnector(), sim.StaticSynapse(32))
    sim.run(10)
    assert [trains(cell, segment) for segment in (0, 1)] == [[[]], [[4]]]


@pytest.mark.parametrize(("quirks", "end"), [("keep", 19.8), ("mend", 19.7)])
def test_a_rounding_error_makes_a_run_one_step_longer(sim, quirks, end):
    sim.setup(0.1, vspin={"quirks": quirks})
    sim.Population(1, sim.IF_curr_exp())
    assert sim.run(10.7) == 10.7
    with pytest.warns(UserWarning, match="one step longer"):
        assert sim.run(9) == end


@beyond_a_board
def test_callbacks_and_run_until(sim, cells):
    cells(1)
    seen = []
    sim.run_until(25, callbacks=[lambda now: seen.append(now) or now + 10])
    assert seen == [0, 10, 20, 25]
    assert sim.run(0.5) == sim.get_current_time() == 26


@beyond_a_board
def test_a_current_source_can_change_between_runs(sim, cells):
    population = cells(2)
    source = sim.DCSource(amplitude=0, start=0, stop=100)
    population[1].inject(source)
    population.record("v")
    sim.run(2)
    source.amplitude = 1
    sim.run(2)
    assert (signal(population).magnitude > -65).tolist() == [[False, False]] * 3 + [[False, True]]


def test_configuration_files_set_the_machine(sim):
    Path(".spynnaker.cfg").write_text("[Machine]\nmachineName = board.invalid\nversion = 3\n")
    Path("spynnaker.cfg").write_text("[Machine]\ndown_chips = 1,1\n")
    sim.setup(1.0)
    assert sim.get_machine().chip_coordinates == [(0, 0), (0, 1), (1, 0)]
    sim.setup(1.0, n_boards_required=3, vspin={"machine": "spinn5"})
    assert sim.get_machine().n_chips == 143


def test_a_network_that_does_not_fit(sim):
    sim.setup(1.0, vspin={"machine": "spinn3"})
    sim.Population(100, sim.IF_curr_exp(), neurons_per_core=1)
    with pytest.raises(FitError):
        sim.run(1)


def test_flags_are_checked(sim):
    with pytest.raises(ConfigurationException, match="timing"):
        sim.setup(1.0, vspin={"timng": "board"})
    with pytest.raises(ConfigurationException, match="setup"):
        sim.run(1)


@pytest.mark.parametrize(
    "path",
    [
        "external_devices.MunichMotorDevice",
    ],
)
def test_what_is_not_supported_says_so_by_name(sim, path):
    module, _, name = path.rpartition(".")
    feature = getattr(getattr(sim, module) if module else sim, name)
    with pytest.raises(NotImplementedError, match=name):
        feature()


def test_the_death_of_vspin_is_an_exception_and_setup_recovers(sim, cells):
    cells(1)
    threading.Timer(0.2, link()._process.kill).start()
    with pytest.raises(SpynnakerException, match="has ended"):
        sim.run(1e9)
    sim.setup(1.0)
    cells(1)
    assert sim.run(1) == 1


def test_a_stochastic_cell_follows_its_own_seed_and_records_what_a_board_does(sim):
    models = sim.extra_models
    same, again, other = (sim.Population(8, models.StocExp(2, -1, 0, seed)) for seed in (5, 5, 6))
    for population in (same, again, other):
        population.record(["spikes", "v", "ex_input", "in_input", "prob"])
    sim.run(40)
    assert trains(same) == trains(again) != trains(other)
    assert set(signal(same, "prob").magnitude.round(3).ravel()) == {0, 0.25}
    assert models.StocExpStable.default_initial_values == {"v_init": 0, "refract_init": 0}
