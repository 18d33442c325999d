import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Provenance } from "../../analysis/provenance.js";
import type { Subject } from "../../analysis/results/estimate-result.js";
import type { Warning } from "../../analysis/warnings.js";
import { counted } from "../../messages/notices.js";
import { caveatsOf } from "../../report/words/caveats.js";
import { describeSubject, sourceOf } from "../../report/words/subject.js";
import type { Problem } from "../work/task-worker.js";
import { withLabels } from "./labels.js";

export function Section(props: {
  id: string;
  title: string;
  lead?: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <section id={props.id} aria-labelledby={`${props.id}-title`}>
      <h2 id={`${props.id}-title`}>{props.title}</h2>
      {props.lead && <p class="lead">{withLabels(props.lead)}</p>}
      {props.children}
    </section>
  );
}

export interface KeyFigure {
  label: string;
  value: string;
  detail: string;
}

/** The top of a report: what it is about, the answer in a line, and the few figures that matter most. */
export function Headline(props: {
  title: string;
  /** Without a subject the answer is the page's title, as a study's is. */
  subject?: Subject;
  provenance: Provenance;
  figures: KeyFigure[];
}): JSX.Element {
  const { subject, provenance } = props;
  const title = subject?.title ?? props.title;
  useEffect(() => {
    document.title = title;
  }, [title]);
  const source = sourceOf(provenance);
  return (
    <>
      <h1 class={subject && "subject"}>{title}</h1>
      <p class="source">
        {subject ? describeSubject({ summary: { subject }, provenance }).join(" ") : source && `Source: ${source}.`}
      </p>
      {subject && (
        <h2 class="verdict" aria-live="polite">
          {props.title}
        </h2>
      )}
      <dl class="key-figures">
        {props.figures.map(({ label, value, detail }) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd class={value.length > 11 ? "value long" : "value"}>{value}</dd>
            <dd>{detail}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}

/** The end of a report, which is for the analyst. Flags and the terms of statistics belong here. */
export function Appendix({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <section id="appendix" aria-labelledby="appendix-title">
      <h2 id="appendix-title">Technical appendix</h2>
      <p class="lead">This part is for analysts who want to check the work or repeat it.</p>
      {children}
    </section>
  );
}

export function Contents({ sections }: { sections: Record<string, string | false | undefined> }): JSX.Element {
  return (
    <nav class="contents" aria-label="Contents">
      {Object.entries(sections).map(
        ([id, title]) =>
          title && (
            <a key={id} href={`#${id}`}>
              {title}
            </a>
          ),
      )}
    </nav>
  );
}

export function Sentences({ of }: { of: readonly string[] }): JSX.Element {
  return <p>{withLabels(of.join(" "))}</p>;
}

/** The warnings that every reader should see, in everyday words, and a pointer to the rest. */
export function Caveats({ warnings }: { warnings: readonly Warning[] }): JSX.Element | null {
  const { caveats, others } = caveatsOf(warnings);
  if (warnings.length === 0) return null;
  return (
    <div class="notice warning">
      <h3>Bear in mind</h3>
      <ul>
        {caveats.map((caveat) => (
          <li key={caveat}>{caveat}</li>
        ))}
        {others > 0 && (
          <li>
            The appendix has{" "}
            <a href="#warnings">{counted(others, caveats.length > 0 ? "more warning" : "warning")} for the analyst</a>.
          </li>
        )}
      </ul>
    </div>
  );
}

/** Every warning, as the command gives it. */
export function Warnings({ warnings }: { warnings: readonly Warning[] }): JSX.Element | null {
  if (warnings.length === 0) return null;
  return (
    <div class="notice warning" id="warnings">
      <h3>Warnings</h3>
      <ul>
        {warnings.map(({ message }) => (
          <li key={message}>{withLabels(message)}</li>
        ))}
      </ul>
    </div>
  );
}

export function ProblemText({ problem }: { problem: Problem | undefined }): JSX.Element | null {
  if (!problem) return null;
  return (
    <p class="problem" role="alert">
      {withLabels(problem.message)}
    </p>
  );
}
