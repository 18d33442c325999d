import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { demo } from "../../api/demo.js";
import { judgementOptions } from "../../options/decide.js";
import type { Report } from "../../report/page/report.js";
import type { FormValues } from "../parts/field.js";
import { unpackedText } from "../stored.js";
import type { EngineTasks } from "../work/engine-tasks.js";
import { type Problem, type Progress, problemOf, TaskWorker } from "../work/task-worker.js";
import { type ChosenFile, type Draft, EMPTY_DRAFT, withFiles } from "./draft.js";
import { formOf } from "./form.js";

export interface Setup {
  draft: Draft;
  change(draft: Draft): void;
  add(files: readonly File[]): void;
  run(): void;
  runDemo(): void;
  stop(): void;
  /** It is undefined when nothing runs. */
  progress: Progress | undefined;
  problem: Problem | undefined;
  report: Report | undefined;
  /** Records the settings of the report's own controls, so that `goBack` can copy them into the form. */
  noteJudgements(typed: FormValues): void;
  goBack(): void;
}

export function useSetup(): Setup {
  const [draft, setDraft] = useState(EMPTY_DRAFT);
  const [progress, setProgress] = useState<Progress>();
  const [problem, setProblem] = useState<Problem>();
  const [report, setReport] = useState<Report>();
  const judged = useRef<FormValues>();
  // Two workers, so that a file can be looked at while a long run goes on.
  const [reader, runner] = useMemo(() => {
    const source = (): string => unpackedText("engine");
    return [new TaskWorker<EngineTasks>(source), new TaskWorker<EngineTasks>(source, setProgress)];
  }, []);
  // One file is looked at at a time, and the look is given up if its file is removed or is to be read in another way.
  const unread = draft.files.find(({ role, preview, problem }) => role !== "none" && !preview && !problem);
  useEffect(() => {
    if (!unread) return;
    let isDone = false;
    const settle = (found: Partial<ChosenFile>): void => {
      isDone = true;
      setDraft((now) => ({ ...now, files: now.files.map((one) => (one === unread ? { ...unread, ...found } : one)) }));
    };
    reader.ask("preview", { input: unread, options: draft.reading }).then(
      (preview) => settle({ preview }),
      (error: Problem) => error.isStopped || settle({ problem: problemOf(error) }),
    );
    return () => isDone || reader.stop();
  }, [unread, reader]);
  const runDraft = async (ready: Draft): Promise<void> => {
    const { inputs, options } = formOf(ready);
    setProblem(undefined);
    setProgress({ doing: "Starting" });
    try {
      setReport(
        await runner.ask("run", {
          command: ready.command,
          inputs: inputs.map(({ role, file }) => ({ role, file })),
          options,
        }),
      );
      scrollTo(0, 0);
    } catch (error) {
      setProblem(problemOf(error));
    }
    setProgress(undefined);
  };
  const change = (next: Draft): void => {
    setDraft(next);
    setProblem(undefined);
  };
  const goBack = (): void => {
    const typed = judged.current;
    judged.current = undefined;
    setReport(undefined);
    document.title = "areawise";
    if (!typed) return;
    const changed = Object.entries(judgementOptions).flatMap(([name, option]) => {
      const value = typed[name] === option.default ? undefined : typed[name];
      return value === undefined && draft.edits.decide?.[name] === undefined ? [] : [[name, value ?? ""]];
    });
    // The settings now say how the areas are selected and how costs are given.
    const { selection: _, costing: __, ...earlier } = draft.edits.decide ?? {};
    setDraft({
      ...draft,
      edits: { ...draft.edits, decide: { ...earlier, ...Object.fromEntries(changed) } },
    });
  };
  return {
    draft,
    change,
    progress,
    problem,
    report,
    goBack,
    add: (files) => void withFiles(draft, files).then(change),
    run: () => void runDraft(draft),
    stop: () => runner.stop(),
    noteJudgements(typed) {
      judged.current = typed;
    },
    runDemo() {
      const own = demoDraft();
      setDraft(own);
      void runDraft(own);
    },
  };
}

function demoDraft(): Draft {
  const texts: Record<string, string> = JSON.parse(unpackedText("demo"));
  const files = (["data", "frame", "map"] as const).map((role) => ({
    role,
    file: new File([texts[demo.files[role]]], demo.files[role]),
  }));
  return { ...EMPTY_DRAFT, files, edits: { decide: demo.options }, shapes: { data: "records" }, isDemo: true };
}
