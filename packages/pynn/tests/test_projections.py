import numpy as np
import pytest
from conftest import beyond_a_board, trains
from pyNN import errors
from pyNN.recording.files import NumpyBinaryFile, PickleFile, StandardTextFile
from vspin_pynn.errors import ConfigurationException


def pairs(projection):
    return [tuple(row) for row in projection.get([], "list")]


def test_get_returns_stored_magnitudes(sim, cells):
    synapse = sim.StaticSynapse(weight=-0.3, delay=1.7)
    projection = sim.Projection(cells(2), cells(3), sim.OneToOneConnector(), synapse, receptor_type="inhibitory")
    sim.run(0)
    stored = projection.get("weight", "list", with_address=False)[0]
    assert stored != 0.3 and stored == pytest.approx(0.3, abs=2**-15)
    assert projection.get(["weight", "delay"], "list") == [[0, 0, stored, 2], [1, 1, stored, 2]]
    np.testing.assert_array_equal(projection.get("delay", "array"), [[2, np.nan, np.nan], [np.nan, 2, np.nan]])


@beyond_a_board
def test_a_list_overrides_the_synapse_column_by_column(sim, cells):
    connector = sim.FromListConnector([(1, 0, 3), (0, 1, 4)], column_names=["delay"])
    projection = sim.Projection(cells(2), cells(2), connector, sim.StaticSynapse(weight=0.5, delay=9))
    assert projection.get(["weight", "delay"], "list") == [[0, 1, 0.5, 4], [1, 0, 0.5, 3]]


@pytest.mark.parametrize("weight", [[1, 2, 2, 1], np.array([[1, 2], [2, 1]]), "1 + d", lambda d: 1 + d])
@beyond_a_board
def test_weights_for_each_connection(sim, cells, weight):
    projection = sim.Projection(cells(2), cells(2), sim.AllToAllConnector(), sim.StaticSynapse(weight))
    assert projection.get("weight", "array").tolist() == [[1, 2], [2, 1]]


@beyond_a_board
def test_views_and_assemblies_as_ends(sim, cells):
    source = sim.Population(4, sim.SpikeSourceArray([[1], [11], [21], [31]]))
    first, second = cells(2, tau_refrac=50), cells(3, tau_refrac=50)
    both = first[1:] + second[::2]
    projection = sim.Projection(source[1:], both, sim.OneToOneConnector(), sim.StaticSynapse(32))
    (first + second).record("spikes")
    sim.run(40)
    assert trains(first + second) == [[], [12], [22], [], [32]]
    assert pairs(projection) == [(1, 0), (2, 1), (3, 2)]


@beyond_a_board
def test_overlapping_views_without_self_connections(sim, cells):
    population = cells(3)
    projection = sim.Projection(population[:2], population[1:], sim.AllToAllConnector(allow_self_connections=False))
    assert pairs(projection) == [(0, 1), (0, 2), (1, 2)]


@beyond_a_board
def test_the_connectors_that_are_listed_in_python(sim, cells):
    population = cells(4)

    def connect(connector):
        return pairs(sim.Projection(population, population, connector))

    neighbours = [(0, 1), (1, 0), (1, 2), (2, 1), (2, 3), (3, 2)]
    assert connect(sim.DistanceDependentProbabilityConnector("d < 1.5", False)) == neighbours
    assert connect(sim.SmallWorldConnector(1.5, 0, False)) == neighbours
    assert connect(sim.IndexBasedProbabilityConnector("abs(i - j) == 1")) == neighbours
    assert connect(sim.ArrayConnector(np.eye(4, k=3))) == [(0, 3)]
    assert connect(sim.extra_models.AllButMeConnector(2)) == [(0, 1), (1, 0), (2, 3), (3, 2)]
    assert connect(sim.extra_models.OneToOneOffsetConnector(-1, wrap=True)) == [(0, 3), (1, 0), (2, 1), (3, 2)]
    assert connect(sim.extra_models.OneToOneOffsetConnector(1, False, 2)) == [(0, 1), (2, 3)]
    assert connect(sim.FromListConnector([])) == []
    original = sim.Projection(population, population, sim.FixedProbabilityConnector(0.5))
    assert connect(sim.CloneConnector(original)) == pairs(original) != []


@pytest.mark.parametrize("end", [lambda population: population, lambda population: population[1:]])
@beyond_a_board
def test_a_seeded_connector_repeats_whatever_the_runs_seed(sim, cells, end):
    def wiring(run_seed, rng):
        sim.setup(1.0, vspin={"seed": run_seed})
        return pairs(sim.Projection(end(cells(20)), cells(20), sim.FixedProbabilityConnector(0.5, rng=rng)))

    assert wiring(1, sim.NumpyRNG(3)) == wiring(2, sim.NumpyRNG(3)) != wiring(2, sim.NumpyRNG(4))
    assert wiring(1, None) == wiring(1, sim.NumpyRNG()) != wiring(2, None)


@beyond_a_board
def test_save_is_read_back_by_from_file(sim, cells):
    pre, post = cells(5), cells(5)
    synapse = sim.StaticSynapse(sim.RandomDistribution("uniform", (1, 2)), sim.RandomDistribution("uniform", (1, 9)))
    saved = sim.Projection(pre, post, sim.FixedNumberPreConnector(2), synapse)
    saved.save("all", "connections.txt")
    before = saved.get(["weight", "delay"], "list")
    read = sim.Projection(pre, cells(5), sim.FromFileConnector("connections.txt"))
    assert len(before) == 10
    assert read.get(["weight", "delay"], "list") == before


@pytest.mark.parametrize("kind", [NumpyBinaryFile, PickleFile, StandardTextFile])
@beyond_a_board
def test_a_file_object_of_pynn_reads_itself(sim, cells, tmp_path, kind):
    path = str(tmp_path / "saved.npz")
    saved = sim.Projection(cells(2), cells(2), sim.OneToOneConnector(), sim.StaticSynapse(weight=1.5, delay=2))
    saved.save(["delay", "weight"], kind(path, "w" if kind is StandardTextFile else "wb"))
    read = sim.Projection(cells(2), cells(2), sim.FromFileConnector(kind(path, "rb")))
    assert read.get(["weight", "delay"], "list") == [[0, 0, 1.5, 2], [1, 1, 1.5, 2]]


@beyond_a_board
def test_a_file_says_what_was_read_and_what_is_in_doubt(sim, cells, tmp_path, capsys):
    (tmp_path / "list.csv").write_text("0,1\n1,0\n")
    with pytest.warns(UserWarning, match="could be a row, or a header"):
        sim.Projection(cells(2), cells(2), sim.FromFileConnector(tmp_path / "list.csv"), sim.StaticSynapse(1)).size()
    assert "2 connections from 2 neurons to 2" in capsys.readouterr().err


@beyond_a_board
def test_set_keeps_the_wiring(sim, cells):
    projection = sim.Projection(cells(6), cells(6), sim.FixedTotalNumberConnector(4), sim.StaticSynapse(1, 2))
    before = pairs(projection)
    projection.set(weight=[1, 2, 3, 4])
    assert projection.get(["weight", "delay"], "list") == [[*pair, n + 1, 2] for n, pair in enumerate(before)]
    sim.run(1)
    projection.set(weight=1)
    with pytest.raises(NotImplementedError, match="reset"):
        sim.run(1)


def test_stdp_learns_and_reports_its_constants(sim, cells):
    cell = cells(1, tau_refrac=20)
    pre, teacher = (sim.Population(1, sim.SpikeSourceArray(times)) for times in ([10, 100], [15]))
    sim.Projection(teacher, cell, sim.OneToOneConnector(), sim.StaticSynapse(32))
    rule = sim.STDPMechanism(sim.SpikePairRule(tau_plus=10, A_plus=0.2), sim.AdditiveWeightDependence(), weight=0.5)
    projection = sim.Projection(pre, cell, sim.OneToOneConnector(), rule)
    sim.run(110)
    [[weight, tau_plus]] = projection.get(["weight", "tau_plus"], "list", with_address=False)
    # The cell fires at 16, which counts at 17: 7 ms after the first input.
    assert (weight, tau_plus) == (pytest.approx(0.5 + 0.2 * np.exp(-0.7), abs=0.003), 10)


def test_a_population_learns_by_one_rule(sim, cells):
    pre, post = cells(1), cells(1)

    def connect(tau_plus):
        rule = sim.STDPMechanism(sim.SpikePairRule(tau_plus), sim.AdditiveWeightDependence())
        sim.Projection(pre, post, sim.OneToOneConnector(), rule)

    connect(10)
    connect(10)
    with pytest.raises(ConfigurationException, match="another rule"):
        connect(20)


@beyond_a_board
def test_mistakes_are_raised_by_the_call_that_made_them(sim, cells):
    pre, post = cells(2), cells(2)
    with pytest.raises(errors.ConnectionError, match=r"Row 1 .*nan"):
        sim.Projection(pre, post, sim.FromListConnector([(0, 0), (0, np.nan)]))
    with pytest.raises(ConfigurationException, match="Projection 'mixed'"):
        sim.Projection(pre, post, sim.OneToOneConnector(), sim.StaticSynapse(weight=[1, -1]), label="mixed")
    with pytest.raises(errors.ConnectionError, match="inhibitry"):
        sim.Projection(pre, post, sim.OneToOneConnector(), receptor_type="inhibitry")
    with pytest.raises(ConfigurationException, match=r"absent\.csv"):
        sim.Projection(pre, post, sim.FromFileConnector("absent.csv"))
    assert sim.run(1) == 1
