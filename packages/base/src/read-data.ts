import { extname } from "node:path";
import { InputError } from "./errors.ts";
import { parseJson } from "./json.ts";
import { readText } from "./read-text.ts";
import { parseYaml } from "./yaml.ts";

/** The content of a JSON or YAML file. Without a telling extension, a leading bracket means JSON. */
export function readData(path: string): unknown {
  const text = readText(path);
  if (text.trim() === "") throw new InputError(path, "the file is empty. Check that it was saved.");
  const extension = extname(path).toLowerCase();
  const isYaml = extension === ".yaml" || extension === ".yml";
  const isJson = extension === ".json" || (!isYaml && /^\s*[[{]/.test(text));
  return isJson ? parseJson(text, path) : parseYaml(text, path);
}
