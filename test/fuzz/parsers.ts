import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { readData } from "@vspin/base";
import { bootMachine, readConfig, withConfig } from "@vspin/machine";
import { readTables } from "@vspin/mapper";
import { parseNetwork } from "@vspin/network";
import { mergeTables, parseAxis, readPoints } from "@vspin/sweep";
import { reportHtml, savedReport } from "@vspin/viewer";
import { FILES, networkAround, type Source } from "../e2e/files.fixture.ts";
import { ROOT } from "../vspin.ts";

export interface Parser {
  /** Sound files by name, to be spoilt. */
  samples: [string, Buffer][];
  read(path: string): unknown;
}

const fixtures = (names: RegExp): Parser["samples"] =>
  Object.entries(FILES).flatMap(([name, content]) =>
    names.test(name) ? [[name, Buffer.from(content)]] : [],
  );
const stored = (folder: string, names: RegExp): Parser["samples"] =>
  readdirSync(join(ROOT, folder))
    .filter((name) => names.test(name))
    .map((name) => [name, readFileSync(join(ROOT, folder, name))]);
const texts = (name: string, ...all: string[]): Parser["samples"] =>
  all.map((text) => [name, Buffer.from(text)]);
const around = (source: Source) => parseNetwork(networkAround(source));
const textOf = (path: string) => readFileSync(path, "utf8");

const NETWORK_SAMPLES = "packages/network/src/samples";
const LAYOUTS: Record<string, string> = {
  "time-then-neurons.spikes": "time_then_neurons",
  "row-per-neuron.csv": "row_per_neuron",
};

function cellWith(equation: string): unknown {
  const membrane = { state: { v: -65, u: 0 }, step: [equation], on_spike: ["v = -65"] };
  return parseNetwork({
    populations: [{ label: "a", size: 1, cell_type: { extends: "IF_curr_exp", membrane } }],
  });
}

/** The run file and the packets of live input are spoilt by the tests beside their readers, which can mend checksums. */
export const PARSERS: Record<string, Parser> = {
  network: {
    samples: [...stored("examples", /^(stdp\.yaml|currents\.json)$/), ...stored(NETWORK_SAMPLES, /yaml$/)],
    read: (path) => parseNetwork(readData(path), { source: path, directory: join(ROOT, NETWORK_SAMPLES) }),
  },
  equation: {
    samples: texts(
      "equation.txt",
      "v = v + dt * (0.04 * v ** 2 + 5 * v + 140 - u + current)",
      "u = v > -30 && u < 1 ? exp(-u / 2.5e1) : max(u, -1) * uniform()",
    ),
    read: (path) => cellWith(textOf(path)),
  },
  connections: {
    samples: [...fixtures(/^pandas|\.conn$/), ...stored(NETWORK_SAMPLES, /^connections/)],
    read: (connections) => around({ connections }),
  },
  spikes: {
    samples: [...fixtures(/\.spikes$|^(gid|sonata|own|seconds|row)/), ...stored(NETWORK_SAMPLES, /^spikes/)],
    read: (spikes) => around({ spikes, options: { layout: LAYOUTS[basename(spikes)] } }),
  },
  "events in text": {
    samples: [...fixtures(/^(size|wrap-signed|true)/), ...stored(NETWORK_SAMPLES, /^events/)],
    read: (retina) => around({ retina }),
  },
  "events in binary": { samples: fixtures(/\.(aedat|bin)$/), read: (retina) => around({ retina }) },
  machine: {
    samples: [
      ...stored("machines", /^(spinn3|jib2)/),
      ...stored("packages/machine/src/samples", /(json|yaml)$/),
    ],
    read: (machine) => bootMachine({ machine }),
  },
  configuration: {
    samples: [...fixtures(/\.cfg$/), ...stored("packages/machine/src/samples", /cfg$/)],
    read: (path) => bootMachine(withConfig({}, readConfig([path]).machine)),
  },
  "dead parts": {
    samples: texts("down.txt", "1,1,3:2,0,4-7:3,3,-5", "0,1,2:4,4,5,127.0.0.1"),
    read: (path) => bootMachine({ downCores: textOf(path), downLinks: textOf(path).split(":")[0] }),
  },
  "routing tables": {
    samples: [...fixtures(/\.rpt$/), ...stored("packages/mapper/src/compress/samples", /./)],
    read: readTables,
  },
  "sweep points": {
    samples: [
      ...texts("points.csv", "rate,state,on\n10,base,true\n2.5,reduced,false\n", 'a;b\n1,5;"x;y"\n2;z\n'),
      ...texts("points.yaml", "- { rate: 10, state: base }\n- { rate: 2.5, state: reduced }\n"),
    ],
    read: readPoints,
  },
  "sweep axis": {
    samples: texts("axis.txt", "rate=10:50:5,70", "a.b=x,1e-3,-2:2"),
    read: (path) => parseAxis(textOf(path)),
  },
  "sweep table": {
    samples: stored("packages/sweep/src/samples", /./),
    read: (path) => mergeTables([path], `${path}-merged.csv`),
  },
  study: {
    samples: stored("packages/viewer/src/report/samples", /./),
    read: (path) => reportHtml(savedReport(path)),
  },
};
