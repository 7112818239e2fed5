"""One random network that draws no random numbers as it runs. Its populations are its own."""

import itertools
import math
import random
from dataclasses import dataclass

import pyNN.spiNNaker as sim
from cells import CELLS, Cell

#: A target's ring buffer has at most 2 ** 14 entries, and a delay core holds 8 more rings' worth of delay.
RING_ENTRIES = 2**14
DELAY_STAGES = 8
#: Sizes that give short rings, and so delay cores. With more neurons, some cells run out of DTCM.
LARGE = 65, 100


def model(name):
    return getattr(sim, name, None) or getattr(sim.extra_models, name)


@dataclass(eq=False)
class Group:
    """A population, with what the generator needs to know of it."""

    population: object
    cell: Cell | None = None
    per_core: int = 256
    #: The toolchain refuses a sender whose delay cores serve rings of several sizes, so only one target gets them.
    has_delay_cores: bool = False
    substeps: int = 1
    #: Its projections onto itself.
    loops: int = 0
    #: The parameters that must not change between runs.
    fixed: tuple = ()

    @property
    def is_sliced(self):
        return self.per_core < self.population.size

    @property
    def longest_ring(self):
        neurons = 2 ** max(1, math.ceil(math.log2(min(self.per_core, self.population.size))))
        return RING_ENTRIES // neurons // (2 if len(self.cell.receptors) == 2 else 4)


class Network:
    def __init__(self, seed, number, step, segments):
        self.random = random.Random(f"network {seed} {number}")
        self.number, self.step = number, step
        self.ticks = max(map(sum, segments))
        #: The latest tick at which a run goes on from another. The toolchain may add a step to each.
        self.last_resume = max(sum(runs[:-1]) + len(runs) - 1 for runs in segments)
        self.sources, self.cells = [], []
        self.labels = 0

    def label(self, what):
        self.labels += 1
        return f"network {self.number}: {what} {self.labels}"

    def chance(self, probability):
        return self.random.random() < probability

    def number_in(self, low, high):
        """With few digits as often as with many: round numbers meet ties that others never do."""
        draw = self.random.uniform
        value = math.exp(draw(math.log(low), math.log(high))) if low > 0 else draw(low, high)
        return float(f"{value:.{self.random.choice([2, 3, 17])}g}")

    def values(self, ranges, size, share):
        """A share of the names, each with one value or with one for each neuron."""
        return {
            name: self.number_in(*bounds) if self.chance(0.5) else [self.number_in(*bounds) for _ in range(size)]
            for name, bounds in ranges.items()
            if self.chance(share)
        }

    def time(self, first_tick, last_tick):
        """In ms: on the grid of steps, or between its points."""
        tick = self.random.randint(first_tick, last_tick)
        return round((tick + (self.random.random() if self.chance(0.2) else 0)) * self.step, 4)

    def trains(self, size, first_tick=0):
        most = 2 if size > 20 else max(2, self.ticks // self.random.choice([10, 25]))
        return [
            sorted(self.time(first_tick, self.ticks) for _ in range(self.random.randint(1, most))) for _ in range(size)
        ]

    def add_source(self, size=None):
        size = size or self.random.randint(1, 6)
        population = sim.Population(size, sim.SpikeSourceArray(self.trains(size)), label=self.label("source"))
        self.sources.append(Group(population))
        return self.sources[-1]

    def add_steady_source(self, longest_gap):
        """Its trains never change."""
        trains = []
        for _ in range(self.random.randint(1, 4)):
            ticks = itertools.accumulate(self.random.randint(1, longest_gap) for _ in range(self.ticks))
            trains.append([round(tick * self.step, 4) for tick in ticks if tick <= self.ticks])
        return Group(sim.Population(len(trains), sim.SpikeSourceArray(trains), label=self.label("steady source")))

    def limit_spikes(self, group, most):
        """Between one reset and the next."""
        group.population.set(tau_refrac=self.step * (self.ticks / (most - 1) + self.random.random()))
        group.fixed += ("tau_refrac",)

    def add_cells(self, name=None, size=None):
        name = name or self.random.choice(list(CELLS))
        cell = CELLS[name]
        size = size or (self.random.randint(*LARGE) if self.chance(0.15) else self.random.randint(1, 20))
        may_be_divided = size <= 20 and not cell.is_plain
        more = {"n_steps_per_timestep": self.random.randint(2, 3)} if may_be_divided and self.chance(0.1) else {}
        cell_type = model(name)(**self.values(cell.parameters, size, 0.7))
        population = sim.Population(size, cell_type, label=self.label(name), additional_parameters=more)
        group = Group(population, cell, substeps=more.get("n_steps_per_timestep", 1))
        if may_be_divided and self.chance(0.15):
            group.per_core = max(2, math.ceil(size / 2))
            population.set_max_atoms_per_core(group.per_core)
        population.initialize(**self.values(cell.state, size, 0.3))
        self.record(group)
        self.cells.append(group)
        return group

    def record(self, group):
        population = group.population
        population.record("spikes")
        watched = population
        if population.size > 20 or self.chance(0.2):
            watched = population[sorted(self.random.sample(range(population.size), min(12, population.size // 2 + 1)))]
        every = self.random.choice([1, 1, 1, 2, 5])
        watched.record(group.cell.signals, sampling_interval=every * self.step if every > 1 else None)

    def short_delay(self, post):
        """In steps, and within the target's ring."""
        return min(post.longest_ring, self.random.choice([1, 2, 4, 7, 16, 20, 45]))

    def any_delay(self, pre, post):
        ring = post.longest_ring
        if ring <= 64 and not pre.has_delay_cores:
            pre.has_delay_cores = True
            # Between unequal cores the toolchain misplaces the rows of later stages.
            stages = DELAY_STAGES if pre.population.size == post.population.size else 1
            return self.random.randint(ring + 1, min(ring * (stages + 1), max(ring + 1, self.ticks)))
        return self.short_delay(post)

    def connect(self, pre, post, weights, synapse=sim.StaticSynapse, receptor=None, longest=None):
        """`weights` is their range, `synapse` takes a weight and a delay, and `longest` is in steps."""
        longest = longest or self.any_delay(pre, post)
        post.loops += pre is post
        sizes = pre.population.size, post.population.size

        def delay():
            ticks = self.random.randint(1, longest)
            return round((ticks - (0.8 * self.random.random() if ticks > 1 and self.chance(0.1) else 0)) * self.step, 5)

        weight, shared_delay = self.number_in(*weights), delay()
        kind = self.random.choice(["list", "list", "list", "pairs", "all", "one"])
        if kind == "all" and sizes[0] <= 20 and sizes[0] * sizes[1] <= 1000:
            connector = sim.AllToAllConnector()
        elif kind == "one":
            connector = sim.OneToOneConnector()
        else:
            count = self.random.randint(1, min(math.prod(sizes), 4 * sizes[1], 100))
            # From an unsorted list onto a sliced target, the toolchain can lose synapses.
            pairs = [divmod(index, sizes[1]) for index in sorted(self.random.sample(range(math.prod(sizes)), count))]
            own_delay = delay if self.chance(0.7) else lambda: shared_delay
            rows = pairs if kind == "pairs" else [(*pair, self.number_in(*weights), own_delay()) for pair in pairs]
            connector = sim.FromListConnector(rows)
        return sim.Projection(
            pre.population,
            post.population,
            connector,
            synapse(weight=weight, delay=shared_delay),
            receptor_type=receptor or self.random.choice(post.cell.receptors),
            label=self.label("projection"),
        )

    def drive(self, post, pre=None, receptor="excitatory"):
        weights = post.cell.weight / 8, post.cell.weight * 2
        return self.connect(pre or self.random.choice(self.sources), post, weights, receptor=receptor)

    def change(self, now_tick):
        """What a script may do between two runs."""
        for group in self.cells:
            if self.chance(0.4) and not group.cell.is_plain:
                free = {name: bounds for name, bounds in group.cell.parameters.items() if name not in group.fixed}
                group.population.set(**self.values(free, group.population.size, 0.25))
        for group in self.sources:
            if self.chance(0.2):
                # The toolchain can only set one train for all neurons.
                group.population.set(spike_times=self.trains(1, min(now_tick + 1, self.ticks))[0])
