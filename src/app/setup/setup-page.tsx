import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { mention, mentionedKeys } from "../../messages/mentions.js";
import { type CommandName, type PageCommand, pageCommands } from "../commands.js";
import { fieldOf } from "../parts/field.js";
import { ProblemText, Section } from "../parts/layout.js";
import type { ChosenFile } from "./draft.js";
import { FileCard } from "./file-card.js";
import { type Form, formOf } from "./form.js";
import { Cards, OptionsForm } from "./options-form.js";
import type { Setup } from "./use-setup.js";

export function SetupPage({ setup }: { setup: Setup }): JSX.Element {
  const { draft, change, problem, progress } = setup;
  const isDragging = useDrop(setup.add);
  const command: PageCommand = pageCommands[draft.command];
  const form = formOf(draft);
  const canRun = command.hasScenarios || form.inputs.some(({ role }) => role === "data");
  const { field, file } = causeOf(setup, form);
  // An error about a cell names its file and column, and is given its field's label too.
  const named =
    problem && field && !mentionedKeys(problem.message).includes(field)
      ? { message: `${mention(field)}: ${problem.message}` }
      : problem;
  useEffect(() => {
    if (!problem) return;
    document.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus({ preventScroll: true });
    document.querySelector(".problem")?.scrollIntoView({ block: "center" });
  }, [problem]);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (progress === undefined) setup.run();
  };
  return (
    <div class={isDragging ? "sheet narrow dragging" : "sheet narrow"}>
      <div class="welcome">
        <h1>From a survey to a funding decision</h1>
        <p>
          Estimate a rate or a mean for every small area, see how sure each estimate is, and decide where to act.
          Everything is worked out in this page: your files never leave this computer.
        </p>
      </div>
      <div class="pair start">
        <div class="drop">
          <h2>Drop your files here</h2>
          <p>
            A survey’s records or published estimates, as CSV, Excel, Stata, SPSS, SAS, R, Parquet or JSON. You can add
            a list of all the areas, their boundaries, their neighbours, a lookup table and a census.
          </p>
          <label class="button">
            Choose files
            <input
              type="file"
              multiple
              onChange={({ currentTarget }) => {
                setup.add([...(currentTarget.files ?? [])]);
                currentTarget.value = "";
              }}
            />
          </label>
        </div>
        <div class="offer">
          <h2>Or see an example</h2>
          <p>
            Which of California’s counties have too many schools that score below 600? A real sample of schools, from
            the California Department of Education.
          </p>
          <button type="button" class="primary" disabled={progress !== undefined} onClick={setup.runDemo}>
            Open the demo
          </button>
        </div>
      </div>
      {draft.files.map((chosen) => (
        <FileCard
          key={chosen.file.name}
          chosen={chosen}
          draft={draft}
          problem={chosen === file ? problem : undefined}
          onChange={change}
        />
      ))}
      <form onSubmit={submit}>
        <Section id="question" title="Choose your question">
          <Cards
            legend="I want to"
            choices={Object.entries(pageCommands).map(([name, { title, question }]) => [
              name as CommandName,
              title,
              question,
            ])}
            value={draft.command}
            onChange={(name) => change({ ...draft, command: name })}
          />
          {!canRun && (
            <p class="lead">
              To go on, drop or choose a file, and use it as “{command.data}”. Simulate and Plan can also run on a
              built-in country.
            </p>
          )}
        </Section>
        {canRun && (
          <>
            <OptionsForm draft={draft} form={form} faulty={field} problem={named} onChange={change} />
            <div class="buttons run">
              <button type="submit" class="primary" disabled={progress !== undefined}>
                {command.title}
              </button>
              {progress !== undefined && (
                <>
                  <progress aria-label="Progress" {...(progress.share !== undefined && { value: progress.share })} />
                  <span role="status">{progress.doing}…</span>
                  <button type="button" onClick={setup.stop}>
                    Stop
                  </button>
                </>
              )}
            </div>
            <ProblemText problem={field || file ? undefined : problem} />
          </>
        )}
      </form>
    </div>
  );
}

/** The field or else the file that an error belongs beside. */
function causeOf({ problem }: Setup, { sections, options, inputs }: Form): { field?: string; file?: ChosenFile } {
  const field = fieldOf(
    problem,
    sections.flatMap(({ fields }) => fields.map(({ name }) => name)),
    options,
  );
  return field ? { field } : { file: inputs.find(({ file }) => file.name === problem?.place?.file) };
}

/** Files may be dropped anywhere on the page, where the browser would otherwise open them in its place. */
function useDrop(add: (files: File[]) => void): boolean {
  const [isDragging, setDragging] = useState(false);
  useLayoutEffect(() => {
    const listening = new AbortController();
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setDragging(event.type === "dragover");
      if (event.type === "drop") add([...event.dataTransfer.files]);
    };
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, handle, listening);
    return () => listening.abort();
  }, [add]);
  return isDragging;
}
