import { options } from "preact";

/**
 * Makes a change of state before the page is printed, and gives the function that stops listening. Firefox copies the
 * page before Preact's next turn, so the change is drawn at once.
 */
export function beforePrinting(change: () => void): () => void {
  const listener = (): void => {
    const { debounceRendering } = options;
    let draw: (() => void) | undefined;
    options.debounceRendering = (queued) => {
      draw = queued;
    };
    change();
    options.debounceRendering = debounceRendering;
    draw?.();
  };
  addEventListener("beforeprint", listener);
  return () => removeEventListener("beforeprint", listener);
}
