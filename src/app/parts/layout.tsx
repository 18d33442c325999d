import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Provenance } from "../../analysis/provenance.js";
import type { Warning } from "../../analysis/warnings.js";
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

/** The page's answer: a headline, and the few figures that matter most. */
export function Headline(props: { title: string; provenance: Provenance; figures: KeyFigure[] }): JSX.Element {
  useEffect(() => {
    document.title = `${props.title} – areawise`;
  }, [props.title]);
  const files = props.provenance.inputs.filter(({ role }) => role !== "map").map(({ name }) => baseName(name));
  return (
    <>
      <h1 aria-live="polite">{props.title}</h1>
      <p class="source">
        {files.length > 0 && `From ${[...new Set(files)].join(", ")}. `}
        This report holds area-level figures only, never respondents’ records.
      </p>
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

function baseName(path: string): string {
  return path.replace(/^.*[\\/]/, "");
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

export function Warnings({ warnings }: { warnings: readonly Warning[] }): JSX.Element | null {
  if (warnings.length === 0) return null;
  return (
    <div class="notice warning">
      <h3>Bear in mind</h3>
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
