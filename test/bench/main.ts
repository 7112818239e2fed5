// `npm run bench` runs the basal ganglia beside Brian 2; `npm run bench -- NAME...` or `-- all` runs others.
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";

const known = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".ts") && file !== "main.ts")
  .map((file) => file.slice(0, -".ts".length));
const asked = process.argv.slice(2);
const names = asked.includes("all") ? known : asked.length > 0 ? asked : ["basal-ganglia"];

const unknown = names.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(" or ")}. Use all, or any of ${known.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of names) {
  console.log(`\n## ${name}\n`);
  const benchmark: { default: () => Promise<void> } = await import(`./${name}.ts`);
  await benchmark.default();
}
