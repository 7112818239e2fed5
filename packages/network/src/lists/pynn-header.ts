import { type DelimitedText, isComment } from "@vspin/base";

/**
 * The variable that a recording of PyNN 0.7 or earlier holds, or undefined for any other file. Such a file starts
 * with comments of the form `# key = value`, which always include the first and the last id.
 */
export function recordedVariableOf({ head }: DelimitedText): string | undefined {
  const end = head.findIndex(({ text }) => !isComment(text));
  const entries = new Map(
    head.slice(0, end < 0 ? undefined : end).map(({ text }) => {
      const [key, value = ""] = text.replace(/^\W+/, "").split("=", 2);
      return [key.trim(), value.replace(/^\s*u(?=['"])|\W/g, "")];
    }),
  );
  const has = (kind: string) => entries.has(`first_${kind}`) && entries.has(`last_${kind}`);
  return has("id") || has("index") ? (entries.get("variable") ?? "spikes") : undefined;
}
