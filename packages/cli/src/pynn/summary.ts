import { countOf, formatSeconds } from "@vspin/base";
import type { RunDocument } from "@vspin/simulator";
import { plain } from "../terminal/text.ts";
import { energyLines } from "../views/energy.ts";
import { slippageLines } from "../views/slippage.ts";

/** What `end()` prints. It goes through Python's standard error, so that a notebook shows it. */
export function summarise(document: RunDocument, out: string | undefined): string {
  const { mapping, seed, model_ms, slippage, energy, warnings, notes, partial } = document;
  const engine = document.spynnaker ? `; sPyNNaker ${plain(document.spynnaker)} on the ARM engine` : "";
  const lines = [
    `vspin: ${countOf(mapping.neurons, "neuron")} on ${countOf(mapping.cores.total, "core")} of ` +
      `${countOf(mapping.chips, "chip")}, ${formatSeconds(model_ms / 1000)} of model time, seed ${seed}${engine}.`,
    ...(model_ms > 0 ? [...slippageLines(slippage), ...energyLines(energy)] : []),
    ...notes.map(({ code, message }) => `note: ${plain(message)} [${code}]`),
    ...warnings.map(({ code, message }) => `warning: ${plain(message)} [${code}]`),
    ...(out === undefined ? [] : [`Saved the ${partial ? "partial run" : "run"} in ${plain(out)}.`]),
  ];
  return `${lines.join("\n")}\n`;
}
