import { INK, MUTED } from "./palette.js";
import { wrapped } from "./text.js";

const MARGIN = 16;

/** A saved picture has this many pixels for each on the screen, so that it stays sharp in print. */
const SHARPNESS = 3;

/** A figure's drawing as a file of its own, under its title, caption and legend. */
export function standaloneSvg(figure: HTMLElement, title: string, about: string): string {
  const drawing = figure.querySelector(":scope > svg") as SVGSVGElement;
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
  const legend = figure.querySelector(".legend")?.getBoundingClientRect();
  if (legend) {
    // The keys stand where the browser has put them.
    for (const key of figure.querySelectorAll(".legend li")) {
      const { left, top } = key.getBoundingClientRect();
      const [keyX, keyY] = [MARGIN + left - legend.left, y + 12 + top - legend.top];
      add("g", { transform: `translate(${keyX} ${keyY})` }).append(
        ...(key.firstChild?.cloneNode(true).childNodes ?? []),
      );
      add("text", { x: keyX + 19, y: keyY + 11, fill: INK }, key.textContent ?? "");
    }
    y += Math.ceil(legend.height) + 4;
  }
  add("g", { transform: `translate(${MARGIN} ${y + 12})` }).append(...drawing.cloneNode(true).childNodes);
  for (const transient of file.querySelectorAll(".transient")) transient.remove();
  y += 12 + height;
  // Away from the report, a chart must say for itself what it measures and where the data come from.
  const credit = [...document.querySelectorAll("h1.subject, .source")].map((one) => one.textContent).join(". ");
  for (const line of credit ? wrapped(credit, width) : []) {
    y += 17;
    add("text", { x: MARGIN, y, fill: MUTED }, line);
  }
  const size = { width: width + 2 * MARGIN, height: y + MARGIN };
  for (const [name, value] of Object.entries({ ...size, viewBox: `0 0 ${size.width} ${size.height}` }))
    file.setAttribute(name, String(value));
  for (const name of ["tabindex", "aria-label"]) file.removeAttribute(name);
  // XML has no way to write most control characters, which an area's name may hold.
  return new XMLSerializer().serializeToString(file).replace(/\p{Cc}/gu, " ");
}

export async function pngOf(svg: string): Promise<Uint8Array> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  await image.decode();
  const canvas = new OffscreenCanvas(SHARPNESS * image.width, SHARPNESS * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}
