import { existsSync } from "node:fs";
import { InputError, writeFileSafely } from "@vspin/base";
import { defineCommand } from "../frame/command.ts";
import { jsonFlag } from "../frame/flags.ts";
import { printJson, printLines } from "../frame/output.ts";

export default defineCommand({
  command: "new-model <name>",
  describe: "Write a neuron model to start from, with a test",
  positionals: { name: "The model's name; NAME.ts and NAME.test.mjs are written in this folder" },
  flags: jsonFlag,
  examples: [["new-model my_cell", "Then: vspin run my_cell.ts"]],
  async handler({ name, json }) {
    if (!/^[A-Za-z][\w-]{0,63}$/.test(name)) {
      const cure = "Start with a letter, and use up to 64 letters, digits, hyphens and underscores.";
      throw new InputError("NAME", `${JSON.stringify(name)} cannot name a model. ${cure}`);
    }
    const [model, test] = [`${name}.ts`, `${name}.test.mjs`];
    const taken = [model, test].find((file) => existsSync(file));
    if (taken) throw new InputError(taken, "it exists already. Choose another name, or move it away.");

    const { modelText, testText } = await import("../new-model/templates.ts");
    writeFileSafely(model, modelText(name));
    writeFileSafely(test, testText(name, import.meta.resolve("@vspin/api")));
    if (json) return printJson({ model, test, warnings: [] });
    printLines([`Wrote ${model} and ${test}. Next:`, `  vspin run ${model}`, `  node --test ${test}`]);
  },
});
