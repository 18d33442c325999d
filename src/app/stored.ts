// What the HTML file holds besides its code: see pageHtml.
import { inflateSync, strFromU8 } from "fflate";
import { fromBase85 } from "../report/page/base85.js";
import type { PageParts } from "../report/page/html.js";

export function storedText(id: "report" | "script" | "style" | "licences" | "engine" | "demo"): string {
  return document.getElementById(id)?.textContent ?? "";
}

export function unpackedText(id: "licences" | "engine" | "demo"): string {
  return strFromU8(inflateSync(fromBase85(storedText(id))));
}

/** This page's own parts, from which it writes a report. */
export function ownParts(): PageParts {
  return {
    policy: document.getElementById("policy")?.getAttribute("content") ?? "",
    style: storedText("style"),
    script: storedText("script"),
    licences: storedText("licences"),
  };
}
