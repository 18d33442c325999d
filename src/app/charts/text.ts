// SVG neither wraps nor shortens text, so the charts measure it.
export const FONT = '"Segoe UI", "Helvetica Neue", Arial, sans-serif';

let ruler: OffscreenCanvasRenderingContext2D | undefined;

/** How wide some text is at the charts' size. */
export function textWidth(text: string): number {
  ruler ??= Object.assign(new OffscreenCanvas(1, 1).getContext("2d") as OffscreenCanvasRenderingContext2D, {
    font: `12px ${FONT}`,
  });
  return ruler.measureText(text).width;
}

/** Shortens a long name in the middle, because such names often differ only at their ends. */
export function shortened(text: string, width: number): string {
  const whole = textWidth(text);
  if (whole <= width) return text;
  const letters = [...text];
  const kept = Math.max(2, Math.floor((letters.length * (width - 12)) / whole));
  const end = Math.floor(kept / 3);
  return `${letters.slice(0, kept - end).join("")}…${letters.slice(letters.length - end).join("")}`;
}

export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
