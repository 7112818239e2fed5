// Inputs just past the limits of docs/limits.md.
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export interface Excess {
  /** Words of its row in the manual, and the limit as it stands there. */
  row: string;
  limit: string;
  says: RegExp;
  /** Too large for the tests, so only the benchmark makes it. */
  isLarge?: boolean;
  command(): string[];
}

/** Writes what it needs in `folder`. */
export function excesses(folder: string): Excess[] {
  const file = (name: string, content: string | Buffer, bytes?: number) => {
    writeFileSync(join(folder, name), content);
    if (bytes) truncateSync(join(folder, name), bytes);
    return join(folder, name);
  };
  const many = <Item>(count: number, item: Item) => new Array<Item>(count).fill(item);
  const named = (count: number, value: unknown) =>
    Object.fromEntries(many(count, value).map((one, i) => [`n${i}`, one]));
  const cell = { label: "a", size: 1, cell_type: "IF_curr_exp" };
  const json = (network: object) => file("n.json", JSON.stringify({ populations: [cell], ...network }));
  const run = (network: object, ...flags: string[]) => ["run", json(network), "--time", "1", ...flags];
  const population = (fields: object) => run({ populations: [{ ...cell, ...fields }] });
  const connected = (connector: object, size = 1) =>
    run({ populations: [{ ...cell, size }], projections: [{ pre: "a", post: "a", connector }] });
  const list = (text: string) => connected({ type: "FromFileConnector", file: file("list.csv", text) });
  const camera = (spike_times: object) =>
    population({ size: 128 * 128, cell_type: "SpikeSourceArray", parameters: { spike_times } });
  const membrane = (fields: object) =>
    population({
      cell_type: {
        extends: "IF_curr_exp",
        membrane: { state: { v: 0 }, step: ["v = v + current"], ...fields },
      },
    });
  const machine = (fields: object) => [
    "boot",
    "--machine",
    file("m.json", JSON.stringify({ extends: "spinn5", ...fields })),
  ];
  const sweep = (...flags: string[]) => [
    "sweep",
    json({}),
    "--time",
    "1",
    "--out",
    join(folder, "t.csv"),
    ...flags,
  ];
  const aliases = Array.from({ length: 9 }, (_, i) => `a${i + 1}: &a${i + 1} [${many(9, `*a${i}`)}]`);
  const small = (row: string, limit: string, says: RegExp, command: Excess["command"]) => ({
    row,
    limit,
    says,
    command,
  });
  const large = (...given: Parameters<typeof small>) => ({ ...small(...given), isLarge: true });
  return [
    small("JSON, a configuration", "256 MiB", /256 MiB/, () => ["map", file("n.json", "", 2 ** 28 + 1)]),
    small("routing tables once", "256 MiB", /256 MiB/, () => ["compress", file("r.csv", "", 2 ** 28 + 1)]),
    small("| YAML", "4 MiB", /4 MiB/, () => ["map", file("n.yaml", "a: 1\n".repeat(2 ** 20))]),
    small("Levels of", "64", /64 deep/, () => ["map", file("n.json", "[".repeat(65) + "]".repeat(65))]),
    large("objects in JSON", "10 million", /10000000 lists/, () => [
      "map",
      file("n.json", `[${"[],".repeat(1e7)}0]`),
    ]),
    small("Values in YAML", "20 million", /alias/, () => [
      "map",
      file("n.yaml", `a0: &a0 [0]\n${aliases.join("\n")}`),
    ]),
    small("| Populations", "100,000", /at most 100000\./, () => run({ populations: many(100_001, cell) })),
    large("Projections, current", "1 million", /at most 1000000\./, () =>
      run({ projections: many(1e6 + 1, { pre: "a", post: "a", connector: { type: "OneToOneConnector" } }) }),
    ),
    small("Neurons in a", "100 million", /at most 100000000,/, () => population({ size: 1e8 + 1 })),
    small("| Cores", "1,036,800", /1,036,800 cores/, () =>
      population({ size: 1_036_801, neurons_per_core: 1 }),
    ),
    small("fixed-total", "2^32 - 1", /4294967295/, () =>
      connected({ type: "FixedTotalNumberConnector", n: 2 ** 32 }),
    ),
    small("Memory for", "what the host has", /this computer's memory/, () =>
      connected({ type: "AllToAllConnector" }, 1e7),
    ),
    small("in a label", "200", /at most 200\./, () => population({ label: "a".repeat(201) })),
    small("| Time step ", "1,000 ms", /at most 1000,/, () => run({ timestep_ms: 1001 })),
    small("Updates of", "1,000", /at most 1000,/, () => population({ steps_per_timestep: 1001 })),
    small("in one run", "2^31 - 1", /2147483647 steps/, () =>
      run({ timestep_ms: 1 }, "--time", `${2 ** 31}`),
    ),
    small("Poisson source", "1 million", /1,000,000 spikes/, () =>
      population({ cell_type: "SpikeSourcePoisson", parameters: { rate: 1.1e10 } }),
    ),
    small("binomial", "1 billion", /at most 1000000000,/, () =>
      population({ initial_values: { v: { distribution: "poisson", lambda_: 1e9 + 1 } } }),
    ),
    small("buffer_size", "65,536", /at most 65536,/, () =>
      run({ settings: { incoming_spike_buffer_size: 65_537 } }),
    ),
    large("in one list", "50 million", /50,000,000/, () => list("0,0,1,1\n".repeat(5e7 + 1))),
    small("in a row", "65,536", /65536 characters/, () => list("0,".repeat(2 ** 15 + 1))),
    small("| Columns  ", "1,000", /1000 columns/, () =>
      list(`pre,post,${Object.keys(named(999, 0))}\n${many(1001, 0)}\n`),
    ),
    small("Lines above", "10,000", /10000 lines/, () => list(`${"# note\n".repeat(10_001)}0,0\n`)),
    large("Events that", "50 million", /50,000,000/, () =>
      camera({ retina: file("e.aedat", "#!AER-DAT2.0\r\n", 14 + 8 * (5e7 + 1)) }),
    ),
    large("Events that", "50 million", /50,000,000/, () =>
      camera({ retina: file("e.csv", `t_us,x,y,p\n${"1,0,0,1\n".repeat(5e7 + 1)}`) }),
    ),
    small("Pixels along", "2,048", /at most 2048,/, () =>
      camera({ retina: "e.csv", sensor: { width: 2049, height: 1 } }),
    ),
    small("in an equation", "1,000", /1,?000 characters/, () =>
      membrane({ step: [`v = v${" + 1".repeat(250)}`] }),
    ),
    small("Terms of", "20,000", /20000 terms/, () =>
      membrane({ step: many(200, `v = v${" + v".repeat(60)}`) }),
    ),
    small("sub-steps  ", "100", /at most 100,/, () => membrane({ substeps: 101 })),
    small("characters in a name", "500", /at most 500\./, () => membrane({ step: many(501, "v = v") })),
    small("Tables of", "32", /at most 32 /, () => membrane({ tables: named(33, [0, 1]) })),
    small("Tables of", "16,384", /at most 16384/, () =>
      membrane({ tables: named(1, { size: 16_385, entry: 0 }) }),
    ),
    small("Boards;", "1,200", /1,?200/, () => ["boot", "--boards", "1201"]),
    small("Chips along", "256", /at most 256,/, () => machine({ width: 264, height: 12 })),
    small("cores of a chip", "256", /at most 256,/, () => machine({ chip: { cores: 257 } })),
    large("Entries of a routing", "1,048,576", /1,048,576 entries/, () => [
      "compress",
      file("r.csv", "0x10,0xfffffff0,0x1\n".repeat(2 ** 20 + 1)),
    ]),
    small("--threads", "256", /256/, () => run({}, "--threads", "257")),
    small("| Runs", "1 million", /1000000 runs/, () => sweep("--vary", "title=1:1001", "--seeds", "1000")),
    large("| Runs", "1 million", /1000000 runs/, () =>
      sweep(
        "--points",
        file(
          "p.csv",
          `title\n${many(1e6 + 1, 0)
            .map((_, i) => i)
            .join("\n")}`,
        ),
      ),
    ),
    small("Columns of a table", "10,000", /10000 columns/, () =>
      sweep("--points", file("p.csv", `${Object.keys(named(10_001, 0))}\n${many(10_001, 0)}\n`)),
    ),
  ];
}
