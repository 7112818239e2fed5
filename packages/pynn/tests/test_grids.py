import numpy as np
import pytest
from conftest import beyond_a_board, trains
from vspin_pynn.errors import ConfigurationException, VspinWarning
from vspin_pynn.portability import PortabilityWarning


@pytest.fixture
def grid(sim):
    def make(width, height, cell=None, tile=None):
        shape = {"structure": sim.Grid2D(width / height), "neurons_per_core": tile or (width, height)}
        return sim.Population(width * height, cell or sim.IF_curr_exp(tau_refrac=50), **shape)

    return make


def weights_from(projection, source):
    return {post: weight for pre, post, weight in projection.get("weight", "list") if pre == source}


def test_a_convolution_on_tiles_fires_the_neurons_under_its_kernel(sim, grid, capsys):
    source = grid(6, 4, sim.SpikeSourceArray([[1] if index == 8 else [] for index in range(24)]), (3, 2))
    connector = sim.ConvolutionConnector([[0, 32, 0], [0, -32, 32], [0, 0, 0]], padding=1)
    layer = grid(*connector.get_post_shape((6, 4)), tile=(2, 2))
    sim.Projection(source, layer, connector, sim.Convolution(delay=3))
    layer.record("spikes")
    sim.run(10)
    assert {index: train for index, train in enumerate(trains(layer)) if train} == {2: [4], 9: [4]}
    sim.end()
    assert "10 cores" in capsys.readouterr().err


@beyond_a_board
def test_dense_weights_are_ordered_as_on_a_board(sim, grid):
    """The figures are those of sPyNNaker 7.4.1 on the ARM engine."""
    with pytest.warns(VspinWarning, match="depends on its neurons per core"):
        connector = sim.PoolDenseConnector(np.arange(1, 33).reshape(2, 2, 4, 2))
        tiled = sim.Projection(grid(2, 2), grid(4, 2, tile=(2, 2)), connector, sim.PoolDense())
    with pytest.warns(VspinWarning, match="3 wide and 2 high"):
        connector = sim.PoolDenseConnector(6 * np.arange(1, 7).reshape(3, 2, 1), pool_shape=(2, 3))
        swapped = sim.Projection(grid(6, 6), sim.Population(1, sim.IF_curr_exp()), connector, sim.PoolDense())
    sim.run(0)
    assert list(weights_from(tiled, 1).values()) == [17, 18, 21, 22, 19, 20, 23, 24]
    assert [weights_from(swapped, source)[0] for source in (2, 3, 12, 35)] == [1, 4, 2, 6]


def test_a_kernel_joins_views_too(sim, cells):
    connector = sim.KernelConnector((1, 3), (1, 2), (1, 2), [[1, 2]], [[3, 4]])
    whole, viewed = (sim.Projection(pre, cells(2), connector) for pre in (cells(3), cells(5)[:3]))
    sim.run(0)
    expected = [[0, 0, 2, 4], [0, 1, 1, 3], [1, 1, 2, 4]]
    assert whole.get(["weight", "delay"], "list") == viewed.get(["weight", "delay"], "list") == expected


def test_what_a_board_would_refuse_warns(sim, grid):
    source, layer = grid(2, 2), grid(2, 2)
    with pytest.warns(PortabilityWarning, match="one number"):
        sim.Projection(source, layer, sim.PoolDenseConnector(0.5), sim.PoolDense())
    with pytest.warns(PortabilityWarning, match="PoolDense beside StaticSynapse"):
        sim.Projection(source, layer, sim.OneToOneConnector(), sim.StaticSynapse(1))
    assert sim.run(1) == 1


def test_mistakes_are_raised_by_the_call_that_made_them(sim, grid, cells):
    connector = sim.ConvolutionConnector(1.0, kernel_shape=3)
    for ends, synapse, message in [
        ((cells(16), grid(2, 2)), sim.Convolution(), "Grid2D"),
        ((grid(4, 4), grid(4, 4)), sim.Convolution(), "into 2 by 2 targets"),
        ((grid(4, 4)[:8], grid(2, 2)), sim.Convolution(), "whole populations"),
        ((grid(4, 4), grid(2, 2)), sim.StaticSynapse(), "takes only Convolution"),
    ]:
        with pytest.raises(ConfigurationException, match=message):
            sim.Projection(*ends, connector, synapse)
    with pytest.raises(ConfigurationException, match="kernel_shape"):
        sim.ConvolutionConnector(1.0)
    with pytest.raises(ConfigurationException, match="rows of one length"):
        sim.ConvolutionConnector([[1, 2], [3]])
    assert sim.run(1) == 1
