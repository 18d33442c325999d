import { reportText } from "./encoding.js";
import type { Report } from "./report.js";

/** What the build makes. The last three are deflated, in base 85. */
export interface PageParts {
  /** The content security policy, which names the style and the script by their hashes. */
  policy: string;
  style: string;
  script: string;
  licences: string;
  /** The readers and the models, and the demo's files. A report needs neither. */
  engine?: string;
  demo?: string;
}

/** The whole page: a report, or without one the empty app. */
export function pageHtml({ policy, style, script, licences, engine, demo }: PageParts, report?: Report): string {
  const stored = (id: string, text: string | undefined, type = "text/plain"): string =>
    text === undefined ? "" : `<script id="${id}" type="${type}">${text}</script>\n`;
  const contents = report
    ? stored("report", reportText(report), "application/json")
    : stored("engine", engine) + stored("demo", demo);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta id="policy" http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${report ? "areawise report" : "areawise"}</title>
<style id="style">${style}</style>
</head>
<body>
<div id="page"></div>
<noscript>This page draws itself with JavaScript. Save it, and open it in a web browser; it needs no network.</noscript>
${contents}${stored("licences", licences)}<script id="script">${script}</script>
</body>
</html>
`;
}
