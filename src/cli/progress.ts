import { writeSync } from "node:fs";
import { isatty } from "node:tty";

const STANDARD_ERROR = 2;
let showing = false;

/** Shows how far some work has come, on a terminal only, and only once it has taken long enough to be worth a line. */
export function progressBar(label: string): (done: number, total: number | undefined) => void {
  let next = Date.now() + 700;
  return (done, total) => {
    if (Date.now() < next || !isatty(STANDARD_ERROR)) return;
    next = Date.now() + 150;
    showing = true;
    writeSync(
      STANDARD_ERROR,
      `\r\x1b[K${label}: ${total ? `${Math.floor((100 * done) / total)}%` : `${Math.round(done / 1e6)} MB`}`,
    );
  };
}

export function clearProgress(): void {
  if (showing) writeSync(STANDARD_ERROR, "\r\x1b[K");
  showing = false;
}
