import pytest
import vspin_pynn

#: For a test of what vspin offers and sPyNNaker refuses. In any other, such a call fails the test.
beyond_a_board = pytest.mark.filterwarnings("ignore::vspin_pynn.portability.PortabilityWarning")


@pytest.fixture
def sim(tmp_path, monkeypatch):
    """The back end, set up with a 1 ms step, away from the user's configuration."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    vspin_pynn.setup(1.0, vspin={"seed": 1, "threads": 1})
    yield vspin_pynn
    vspin_pynn.end()


@pytest.fixture
def cells(sim):
    return lambda size, **parameters: sim.Population(size, sim.IF_curr_exp(**parameters))


def trains(population, segment=0):
    return [train.magnitude.tolist() for train in population.get_data("spikes").segments[segment].spiketrains]


def signal(population, name="v", segment=0):
    return population.get_data(name).segments[segment].filter(name=name)[0]
