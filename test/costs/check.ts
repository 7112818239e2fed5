// `npm run costs:check`: sets the fast engine's cores, loads and advice beside the ARM engine's. It takes networks' names.
import { compareLoads, faultsOf, percent } from "./compare.ts";
import { HELD_OUT } from "./held-out.ts";

const names = process.argv.slice(2);
const chosen = HELD_OUT.filter(({ name }) => names.length === 0 || names.includes(name));
if (chosen.length < names.length)
  throw new Error(`The networks are ${HELD_OUT.map(({ name }) => name).join(", ")}.`);

for (const comparison of await compareLoads(chosen.map((network) => network()))) {
  const { title, errors, advised, overruns, lostPackets } = comparison;
  const span = (part: "mean" | "worst") =>
    [Math.min, Math.max].map((end) => percent(end(...errors.map((error) => error[part])))).join(" to ");
  console.log(
    `${title}: ${errors.length} cores; mean ${span("mean")}; worst ${span("worst")}; time scale ${advised}: ` +
      `${lostPackets} packets lost, ${overruns.atAdvised} cores overrun${overruns.atHalf === undefined ? "" : `, and ${overruns.atHalf} at half`}`,
  );
  for (const fault of faultsOf(comparison)) {
    console.log(`  FAIL ${fault}`);
    process.exitCode = 1;
  }
}
