import { INK, MUTED } from "./palette.js";
import { textWidth } from "./scales.js";

const MARGIN = 16;

/** A drawing as a file of its own, under its title and caption. */
export function standaloneSvg(drawing: SVGSVGElement, title: string, about: string): string {
  const { width, height } = drawing.viewBox.baseVal;
  const file = drawing.cloneNode(false) as SVGSVGElement;
  const add = (tag: string, attributes: Record<string, string | number>, text = ""): Element => {
    const element = file.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    element.textContent = text;
    return element;
  };
  add("title", {}, title);
  add("rect", { width: "100%", height: "100%", fill: "#fff" });
  let y = MARGIN - 4;
  for (const line of wrapped(title, width / 1.35)) {
    y += 20;
    add("text", { x: MARGIN, y, fill: INK, "font-size": 15, "font-weight": 600 }, line);
  }
  for (const line of wrapped(about, width)) {
    y += 17;
    add("text", { x: MARGIN, y, fill: MUTED }, line);
  }
  add("g", { transform: `translate(${MARGIN} ${y + 12})` }).append(...drawing.cloneNode(true).childNodes);
  for (const transient of file.querySelectorAll(".transient")) transient.remove();
  const size = { width: width + 2 * MARGIN, height: height + y + 12 + MARGIN };
  for (const [name, value] of Object.entries({ ...size, viewBox: `0 0 ${size.width} ${size.height}` }))
    file.setAttribute(name, String(value));
  for (const name of ["tabindex", "aria-label"]) file.removeAttribute(name);
  // XML has no way to write most control characters, which an area's name may hold.
  return new XMLSerializer().serializeToString(file).replace(/\p{Cc}/gu, " ");
}

function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
