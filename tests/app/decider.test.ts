import { afterEach, expect, test, vi } from "vitest";
import { decideOn, prepareDecision } from "../../src/api/decide.js";
import { Decider } from "../../src/app/decision/decider.js";
import { decidingTasks } from "../../src/app/work/deciding.js";
import { reportOf } from "../../src/report/page/report.js";
import { manyAreas } from "../support/many-areas.js";

/** A worker that does the real tasks, but only when the test says so. */
class PatientWorker {
  static made: PatientWorker[] = [];
  readonly tasks = decidingTasks();
  readonly queue: { id: number; task: string; input: unknown }[] = [];
  onmessage: (event: object) => void;
  isEnded = false;

  constructor() {
    PatientWorker.made.push(this);
  }

  postMessage(message) {
    this.queue.push(message);
  }

  terminate() {
    this.isEnded = true;
  }

  async answer() {
    for (const { id, task, input } of this.queue.splice(0))
      this.onmessage({ data: { id, output: this.tasks[task](input) } });
    await vi.advanceTimersByTimeAsync(0);
  }
}

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

test("quick changes are answered only for the latest, and a decision that drags on is given up for a new one", async () => {
  vi.useFakeTimers();
  vi.stubGlobal("Worker", PatientWorker);
  vi.stubGlobal("document", { getElementById: () => null });
  const { basis, judgements } = prepareDecision(manyAreas(30), {
    area: "area",
    estimate: "y",
    se: "se",
    threshold: 11,
    penalty: 5,
  });
  const decider = new Decider(reportOf(decideOn(basis, judgements), basis), () => {});
  const move = (threshold: number) => decider.change({ ...decider.initial, threshold });
  decider.start();
  const [first] = PatientWorker.made;
  await first.answer();

  for (const threshold of [12, 13, 14]) move(threshold);
  await first.answer();
  expect([decider.state.isBusy, first.queue.map(({ input }) => input.threshold)]).toEqual([true, [14]]);

  await vi.advanceTimersByTimeAsync(5000);
  move(9);
  await vi.advanceTimersByTimeAsync(0);
  await PatientWorker.made[1].answer();
  expect(first.isEnded).toBe(true);
  expect(decider.state).toMatchObject({
    isBusy: false,
    problem: undefined,
    shown: { result: { summary: { threshold: 9 } } },
  });
});
