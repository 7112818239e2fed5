import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const PACKAGES = fileURLToPath(new URL("../..", import.meta.url));

type Origin = [file: string | undefined, name: string];

/** A declaration file as the compiler writes them: every statement starts a line, and nothing else does. */
interface Module {
  declarations: Map<string, string>;
  /** Imported and re-exported names. */
  borrowed: Map<string, Origin>;
  exported: string[];
  stars: string[];
}

/** Undefined for an outside library, whose types are not followed. */
function declarationFile(specifier: string, from: string): string | undefined {
  if (specifier.startsWith(".")) return resolve(dirname(from), specifier.replace(/\.[jt]s$/, ".d.ts"));
  const name = /^@vspin\/(.+)/.exec(specifier)?.[1];
  return name && resolve(PACKAGES, name, "dist", "index.d.ts");
}

/** A member whose comment marks it as internal, with the lines that continue it. */
const INTERNAL = /^( +)\/\*\*(?:(?!\*\/)[\s\S])*@internal[\s\S]*?\*\/\r?\n.*\r?\n(?:\1[ }].*\r?\n)*/gm;

function readModule(file: string): Module {
  const module: Module = { declarations: new Map(), borrowed: new Map(), exported: [], stars: [] };
  const text = readFileSync(file, "utf8")
    .replace(INTERNAL, "")
    .replace(/^ *\/\*\*[\s\S]*?\*\/\r?\n/gm, "");
  for (const statement of text.split(/^(?=[a-z])/m)) {
    const [, verb, names, specifier] =
      /^(import|export) (?:type )?(\*|{.*}) from "(.+)"/.exec(statement) ?? [];
    const declared =
      /^(export )?(?:declare )?(?:abstract )?(?:class|const|function|interface|type) (\w+)/.exec(statement);
    if (names === "*") module.stars.push(String(declarationFile(specifier, file)));
    else if (names) {
      for (const [, name, alias = name] of names.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g)) {
        module.borrowed.set(alias, [declarationFile(specifier, file), name]);
        if (verb === "export") module.exported.push(alias);
      }
    } else if (declared) {
      const [, isExported, name] = declared;
      module.declarations.set(
        name,
        (module.declarations.get(name) ?? "") + statement.replace(/^(export )?(declare )?/, ""),
      );
      if (isExported) module.exported.push(name);
    }
  }
  return module;
}

/** The type of a file's schema runs to thousands of lines, so a hash stands for it. */
function shortened(declaration: string): string {
  const name = /^const \w+/.exec(declaration)?.[0];
  if (name === undefined || !declaration.includes("z.Zod")) return declaration.trimEnd();
  return `${name}: a schema with the hash ${createHash("sha256").update(declaration).digest("hex").slice(0, 16)}`;
}

/** The names that a package exports, and then every declaration of ours that they lead to, without comments or internal members. */
export function surfaceOf(specifier: string): string {
  const modules = new Map<string, Module>();
  const moduleAt = (file: string) =>
    modules.get(file) ?? (modules.set(file, readModule(file)).get(file) as Module);
  const exportsOf = (file: string): string[] => [
    ...moduleAt(file).exported,
    ...moduleAt(file).stars.flatMap(exportsOf),
  ];
  const reached = new Map<string, string>();

  function follow(file: string | undefined, name: string): void {
    if (file === undefined || reached.has(`${name} ${file}`)) return;
    const { declarations, borrowed, stars } = moduleAt(file);
    const text = declarations.get(name);
    if (text === undefined) {
      const origin = borrowed.get(name) ?? [stars.find((star) => exportsOf(star).includes(name)), name];
      follow(...origin);
      return;
    }
    reached.set(`${name} ${file}`, text);
    for (const [, from, used] of text.matchAll(/import\("([^"]+)"\)\.(\w+)/g))
      follow(declarationFile(from, file), used);
    // A word before a colon names a field or a parameter, and one in quotes is a literal.
    for (const [word] of text.replace(/"[^"\n]*"/g, "").matchAll(/\b[A-Za-z]\w*\b(?!\??:)/g))
      follow(file, word);
  }

  const entry = String(declarationFile(specifier, PACKAGES));
  const names = exportsOf(entry).sort();
  for (const name of names) follow(entry, name);
  const declarations = [...reached.values()].map(shortened).sort();
  return `${[...names.map((name) => `export ${name}`), "", ...declarations].join("\n")}\n`;
}
