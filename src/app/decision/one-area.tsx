import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { AreaFinder } from "../parts/area-finder.js";
import { download, fileStem } from "../parts/download.js";
import { Section } from "../parts/layout.js";
import { nameOf, useSelection } from "../parts/selection.js";
import { letterFor } from "./letter.js";
import type { DecisionView } from "./view.js";

export function OneArea({ view }: { view: DecisionView }): JSX.Element {
  const { selected } = useSelection();
  const [copied, setCopied] = useState<string>();
  const { rows } = view;
  const row = rows.find(({ area }) => area === selected) ?? rows.find(({ award }) => award) ?? rows[0];
  const paragraphs = letterFor(row, view);
  const text = paragraphs.join("\n\n");
  const save = (): void => download(`${fileStem(nameOf(row))}.txt`, [text, "\n"], "text/plain");
  return (
    <Section id="area" title="Why this area?" lead="A few sentences that could be sent to an area’s mayor.">
      <AreaFinder rows={rows} />
      <blockquote class="letter">
        {paragraphs.map((paragraph) => (
          <p key={paragraph}>{paragraph}</p>
        ))}
      </blockquote>
      <div class="buttons">
        {navigator.clipboard && (
          <button type="button" onClick={() => navigator.clipboard.writeText(text).then(() => setCopied(text), save)}>
            {copied === text ? "Copied" : "Copy"}
          </button>
        )}
        <button type="button" onClick={save}>
          Save as text
        </button>
      </div>
    </Section>
  );
}
