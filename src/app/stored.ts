// What the HTML file holds besides its code: see pageHtml.
import { inflateSync, strFromU8 } from "fflate";
import type { PageParts } from "../report/page/html.js";

export function storedText(id: "report" | "script" | "style" | "licences" | "engine" | "demo"): string {
  return document.getElementById(id)?.textContent ?? "";
}

export function unpackedText(id: "licences" | "engine" | "demo"): string {
  const binary = atob(storedText(id));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return strFromU8(inflateSync(bytes));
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
