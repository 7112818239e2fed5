import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

interface Page {
  /** Its folder under `page/`. */
  name: string;
  title: string;
  /** What the page's `pageData()` returns. */
  data: unknown;
  /** Whether it may talk to the server that it came from. It may never talk to any other. */
  connects?: boolean;
}

function bundled(file: string): string {
  return readFileSync(new URL(`../dist/pages/${file}`, import.meta.url), "utf8");
}

/** One self-contained page. Users' text reaches it only as its title and as JSON, both free of `<`. */
export function pageHtml({ name, title, data, connects }: Page): string {
  const script = bundled(`${name}.js`);
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`,
    "style-src 'unsafe-inline'",
    "img-src data:",
    ...(connects ? ["connect-src 'self'"] : []),
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</title>
<style>${bundled(`${name}.css`)}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
