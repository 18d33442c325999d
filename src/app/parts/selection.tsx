import { type ComponentChildren, createContext, type JSX } from "preact";
import { useContext, useMemo, useState } from "preact/hooks";

export interface Selection {
  /** The code of the area that every view marks. */
  selected: string | undefined;
  select(area: string | undefined): void;
}

const context = createContext<Selection>({ selected: undefined, select: () => undefined });

export function SelectionProvider({ children }: { children: ComponentChildren }): JSX.Element {
  const [selected, select] = useState<string>();
  const selection = useMemo(() => ({ selected, select }), [selected]);
  return <context.Provider value={selection}>{children}</context.Provider>;
}

export function useSelection(): Selection {
  return useContext(context);
}

export interface NamedArea {
  area: string;
  label?: string | null;
}

export function nameOf({ area, label }: NamedArea): string {
  return label ?? area;
}

/** The arrow keys step through a chart's areas, and Escape clears the selection. */
export function arrowKeyHandler(
  { selected, select }: Selection,
  areas: () => readonly string[],
): (event: KeyboardEvent) => void {
  return (event) => {
    if (event.key === "Escape") select(undefined);
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const order = [...new Set(areas())];
    const place = selected === undefined ? -1 : order.indexOf(selected);
    select(order[place < 0 ? 0 : (place + step + order.length) % order.length]);
  };
}
