"""Prints the seconds from a Python list of a million connections to a loaded board."""

import time

import numpy as np
import pyNN.spiNNaker as sim

SIZE, COUNT = 2000, 1_000_000
rng = np.random.default_rng(1)
columns = (
    rng.integers(SIZE, size=COUNT),
    rng.integers(SIZE, size=COUNT),
    rng.random(COUNT),
    rng.integers(1, 16, COUNT),
)
rows = list(zip(*(column.tolist() for column in columns), strict=True))

sim.setup(1.0)
pre, post = (sim.Population(SIZE, sim.IF_curr_exp()) for _ in range(2))
start = time.perf_counter()
projection = sim.Projection(pre, post, sim.FromListConnector(rows))
sim.run(0)
print(time.perf_counter() - start)
assert len(projection.get("delay", "list", with_address=False)) == COUNT
