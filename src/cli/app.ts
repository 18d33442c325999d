import { spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { AreawiseError } from "../messages/errors.js";
import { pageHtml } from "../report/page/html.js";
import { checkDestinations, writeWhole } from "./files.js";
import { pageParts } from "./report.js";

/** Saves the empty page as `out`, or else in a folder of its own, from which the user's browser opens it. */
export function openApp(out: string | undefined): void {
  if (out !== undefined && !/\.html?$/i.test(out))
    throw new AreawiseError("invalid-option", `--out ${out} must end in .html, so that a browser opens it.`);
  const path = out ?? join(mkdtempSync(join(tmpdir(), "areawise-")), "areawise.html");
  checkDestinations([path], []);
  writeWhole([{ path, content: [pageHtml(pageParts())] }]);
  if (out !== undefined) {
    process.stderr.write(`Wrote ${out}. Open it in a web browser; it needs no network.\n`);
    return;
  }
  const address = pathToFileURL(path).href;
  process.stderr.write(
    `Opening ${address}\nIf no browser shows it, save it with "areawise app --out areawise.html" and open that file.\n`,
  );
  const opener = process.platform === "darwin" ? "open" : process.platform === "win32" ? "explorer.exe" : "xdg-open";
  spawn(opener, [path], { stdio: "ignore", detached: true })
    .on("error", () => process.stderr.write(`No browser could be started from here (${opener} is missing).\n`))
    .unref();
}
