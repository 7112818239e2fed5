import { expect, test } from "vitest";
import { map, run } from "../board.fixture.ts";

test("every rounded delay and weight is counted once, whatever the number of a neuron's synapses", async () => {
  // Neuron n has n + 1 synapses. The first delay is the worst, so that the later ones are only counted.
  const connections = [[0, 0, 1000, 2.49]];
  for (let post = 1; post < 6; post++) {
    for (let pre = 0; pre <= post; pre++)
      connections.push([pre, post, (pre + post) % 4 ? 1000 : 1e-4, (pre + post) % 3 ? 3.2 : 3]);
  }
  const populations = ["a", "b"].map((label) => ({ label, size: 6, cell_type: "IF_curr_exp" }));
  const projections = [{ pre: "a", post: "b", connector: { type: "FromListConnector", connections } }];
  const { record } = await run(map({ timestep_ms: 1, populations, projections, steps: [] }));
  expect(record.projections[0]).toEqual({
    synapses: 21,
    roundedDelays: connections.filter(([, , , delay]) => delay !== 3).length,
    clampedDelays: 0,
    worstDelay: { requested: 2.49, stored: 2 },
    zeroedWeights: connections.filter(([, , weight]) => weight < 1).length,
    movedWeights: 0,
    worstWeight: { requested: 1e-4, stored: 0 },
  });
});
