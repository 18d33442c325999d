export interface Item {
  cost: number;
  saving: number;
}

export interface KnapsackSolution {
  /** Positions in the list of items. */
  chosen: number[];
  /** The saving per unit of cost of the first item that does not fit. It approximates the value of more budget. */
  multiplier: number;
  /** How much more the best choice might save; 0 where this one is proved best. */
  gap: number;
}

/** A choice of items. It is the `parent` choice with `item` added or removed; the root is the greedy choice. */
interface State extends Item {
  item: number;
  parent: State | undefined;
}

const MOST_STATES = 50_000;
const MOST_STEPS = 20_000_000;

/**
 * The 0–1 knapsack, by dynamic programming outwards from the item at which the greedy choice stops (Pisinger 1997).
 * Choices that are beaten on both cost and saving, or whose bound cannot beat the best so far, are dropped.
 */
export function solveKnapsack(items: readonly Item[], budget: number): KnapsackSolution {
  // Decimal costs that add up to the budget must fit, though their binary sum may pass it by a rounding.
  const limit = budget * (1 + 1e-13);
  const rate = (item: number): number => items[item].saving / items[item].cost;
  const order = items
    .flatMap(({ cost, saving }, item) => (saving > 0 && cost <= limit ? [item] : []))
    .sort((a, b) => rate(b) - rate(a) || a - b);
  let best: State = { cost: 0, saving: 0, item: -1, parent: undefined };
  let greedy = 0;
  for (; greedy < order.length && best.cost + items[order[greedy]].cost <= limit; greedy++) {
    best.cost += items[order[greedy]].cost;
    best.saving += items[order[greedy]].saving;
  }
  let states = [best];
  let [inside, outside] = [greedy - 1, greedy];
  let unexplored = 0;
  const bound = ({ cost, saving }: State): number => {
    if (cost <= limit) return saving + (outside < order.length ? (limit - cost) * rate(order[outside]) : 0);
    return inside < 0 ? -Infinity : saving - (cost - limit) * rate(order[inside]);
  };
  for (let turn = 0, steps = 0; states.length > 0 && (inside >= 0 || outside < order.length); turn++) {
    const adding = inside < 0 || (turn % 2 === 0 && outside < order.length);
    states = withItem(states, adding ? order[outside++] : order[inside--], adding ? 1 : -1, items);
    for (const state of states) if (state.cost <= limit && state.saving > best.saving) best = state;
    states = states.filter((state) => bound(state) > best.saving * (1 + 1e-12));
    steps += states.length;
    if (states.length > MOST_STATES || steps > MOST_STEPS) {
      for (const state of states) unexplored = Math.max(unexplored, bound(state));
      states = steps > MOST_STEPS ? [] : states.filter((_, i) => i % 2 === 0);
    }
  }
  const chosen = new Set(order.slice(0, greedy));
  for (let state = best; state.parent; state = state.parent) if (!chosen.delete(state.item)) chosen.add(state.item);
  const passedOver = items.flatMap(({ cost, saving }, item) => (saving > 0 && cost > limit ? [rate(item)] : []));
  const multiplier =
    greedy < order.length ? rate(order[greedy]) : passedOver.reduce((most, value) => Math.max(most, value), 0);
  return { chosen: [...chosen], multiplier, gap: Math.max(0, unexplored - best.saving) };
}

/** Each state with and without a change of one item, by rising cost, keeping only those that save more than any cheaper. */
function withItem(states: readonly State[], item: number, sign: number, items: readonly Item[]): State[] {
  const [cost, saving] = [sign * items[item].cost, sign * items[item].saving];
  const merged: State[] = [];
  let most = -Infinity;
  for (let same = 0, changed = 0; same < states.length || changed < states.length; ) {
    const takeSame =
      changed === states.length || (same < states.length && states[same].cost <= states[changed].cost + cost);
    const parent = takeSame ? states[same++] : states[changed++];
    const saved = takeSame ? parent.saving : parent.saving + saving;
    if (saved <= most) continue;
    most = saved;
    const state = takeSame ? parent : { cost: parent.cost + cost, saving: saved, item, parent };
    if (merged.at(-1)?.cost === state.cost) merged.pop();
    merged.push(state);
  }
  return merged;
}
