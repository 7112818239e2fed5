import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../scratch.ts";
import { ROOT, VSPIN } from "../vspin.ts";

const BLOCK = /(?:<!-- file: (\S+) -->\n+)?^```(\w*)\n(.*?)^```$/gms;
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((f) => f.endsWith(".md"))
    .map((f) => `docs/${f}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const scratch = scratchFolder();

// As in a project that has installed vspin.
mkdirSync(scratch.path("node_modules/.bin"), { recursive: true });
symlinkSync(ROOT, scratch.path("node_modules/vspin"));
symlinkSync(VSPIN, scratch.path("node_modules/.bin/vspin"));
const env = { ...process.env, PATH: scratch.path("node_modules/.bin") + delimiter + process.env.PATH };

test.each(pages.filter((page) => textOf(page).includes("```sh\n")))("the commands of %s run", (page) => {
  const cwd = scratch.path(page.replace("/", "-"));
  cpSync(join(ROOT, "examples"), join(cwd, "examples"), { recursive: true });
  for (const [, file, language, text] of textOf(page).matchAll(BLOCK)) {
    if (file) writeFileSync(join(cwd, file), text);
    if (file || language !== "sh") continue;
    const { status, stderr } = spawnSync("bash", ["-ec", text], {
      cwd,
      env,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    expect(status, `${text}\n${stderr}`).toBe(0);
  }
});

test("every link leads to a file and a heading, and the README lists every page", () => {
  const anchorsOf = (path) =>
    [...readFileSync(path, "utf8").matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w\- ]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [
      ...textOf(page)
        .replace(BLOCK, "")
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g),
    ]
      .filter(([, file, anchor]) => {
        const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
        return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
  expect(pages.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});

test("every file and every table that extending.md names exists", () => {
  const quoted = [
    ...textOf("docs/extending.md")
      .replace(BLOCK, "")
      .matchAll(/`([^`]+)`/g),
  ].map(([, text]) => text);
  const paths = quoted
    .filter((text) => text.includes("/") && text !== "packages/")
    .map((path) => join(ROOT, /^(test|docs|machines)\//.test(path) ? "" : "packages", path));
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
  const source = paths
    .filter((path) => /\.(ts|py)$/.test(path))
    .map((path) => readFileSync(path, "utf8"))
    .join();
  expect(quoted.filter((text) => /^[A-Z_]+$/.test(text) && !source.includes(text))).toEqual([]);
});
