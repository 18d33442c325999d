import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { beforePrinting } from "./printing.js";

const CATCH_UP_MS = 800;

/**
 * A part that is slow to draw. While it is out of sight it keeps its last content, so that what is in sight answers a
 * control at once. It catches up when the controls have come to rest, as it nears the screen, and before printing.
 */
export function Unhurried({ children, isBusy }: { children: JSX.Element; isBusy: boolean }): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const [isNear, setNear] = useState(false);
  const [due, setDue] = useState(children);
  const shown = useRef(children);
  if (isNear || due === children) shown.current = children;
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => setNear(entries[entries.length - 1].isIntersecting), {
      rootMargin: "100px",
    });
    observer.observe(element.current as Element);
    return () => observer.disconnect();
  }, []);
  // An ordinary effect waits for the next paint, and a page printed before then would show the last decision.
  useLayoutEffect(() => {
    const catchUp = (): void => setDue(children);
    const timer = isBusy ? undefined : setTimeout(catchUp, CATCH_UP_MS);
    const stop = beforePrinting(catchUp);
    return () => {
      clearTimeout(timer);
      stop();
    };
  }, [children, isBusy]);
  return <div ref={element}>{shown.current}</div>;
}
