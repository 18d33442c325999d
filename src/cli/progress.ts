import { isWatchedOnTerminal } from "./out-of-memory.js";
import { print, STANDARD_ERROR, terminalOf } from "./streams.js";

let showing = false;

/** Shows how far some work has come, on a terminal only, and only once it has taken long enough to be worth a line. */
export function progressBar(label: string): (done: number, total: number | undefined) => void {
  let next = Date.now() + 700;
  return (done, total) => {
    if (Date.now() < next) return;
    next = Date.now() + 150;
    if (!terminalOf(STANDARD_ERROR) && !isWatchedOnTerminal()) return;
    showing = true;
    print(
      STANDARD_ERROR,
      `\r\x1b[K${label}: ${total ? `${Math.floor((100 * done) / total)}%` : `${Math.round(done / 1e6)} MB`}`,
    );
  };
}

export function clearProgress(): void {
  if (showing) print(STANDARD_ERROR, "\r\x1b[K");
  showing = false;
}
