import { extname } from "node:path";
import { InputError, type Warning } from "./errors.ts";
import { parseJson } from "./json.ts";
import { readText } from "./read-text.ts";
import { parseYaml } from "./yaml.ts";

/** The content of a JSON or YAML file. Without a telling extension, a leading bracket means JSON. */
export function readData(path: string, warnings?: Warning[]): unknown {
  const text = withoutFence(readText(path, warnings));
  if (text.trim() === "") throw new InputError(path, "the file is empty. Check that it was saved.");
  const extension = extname(path).toLowerCase();
  const isYaml = extension === ".yaml" || extension === ".yml";
  const isJson = extension === ".json" || (!isYaml && /^\s*[[{]/.test(text));
  return isJson ? parseJson(text, path) : parseYaml(text, path);
}

/** Text copied from a README or a chat keeps its code fence. Its lines are blanked, so the others keep their numbers. */
function withoutFence(text: string): string {
  return text.trimStart().startsWith("```") ? text.replace(/^```\w* *$/gm, "") : text;
}
