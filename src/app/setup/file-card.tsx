import type { JSX } from "preact";
import { counted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import { readingOptions } from "../../options/reading.js";
import { declarationsOf, pageCommands } from "../commands.js";
import { fieldOf, OptionField, withValue } from "../parts/field.js";
import { labelOf } from "../parts/labels.js";
import { ProblemText } from "../parts/layout.js";
import { PlainTable } from "../parts/table.js";
import type { Problem } from "../work/task-worker.js";
import { type ChosenFile, type Draft, readingNames, rolesOf, withRole } from "./draft.js";
import { ROLE_HELP } from "./help.js";

const SHOWN_ROWS = 3;
const SHOWN_COLUMNS = 60;

/** One file: what it is for, its first rows, and how it is read. */
export function FileCard(props: {
  chosen: ChosenFile;
  draft: Draft;
  problem: Problem | undefined;
  onChange(draft: Draft): void;
}): JSX.Element {
  const { chosen, draft, onChange } = props;
  const { file, role, preview } = chosen;
  const roles = rolesOf(draft.command);
  const isUsed = roles.includes(role);
  const problem = chosen.problem ?? props.problem;
  const names = readingNames(role);
  const options = role === "map" ? { layer: declarationsOf("decide").mapLayer } : readingOptions;
  const read = (name: string, value: unknown): void =>
    onChange({
      ...draft,
      reading: withValue(draft.reading, name, value),
      files: draft.files.map((one) => (one.role === role ? { file: one.file, role } : one)),
    });
  const columns = preview?.columns.slice(0, SHOWN_COLUMNS) ?? [];
  const extent =
    preview?.features === undefined
      ? "The first rows"
      : `The first of the ${counted(preview.features, "boundary", "boundaries")}`;
  return (
    <div class="file">
      <div class="buttons">
        <h3>{file.name}</h3>
        <label class="search">
          Use as
          <select
            value={isUsed ? role : "none"}
            onChange={(event) => onChange(withRole(draft, chosen, event.currentTarget.value))}
          >
            {roles.map((one) => (
              <option key={one} value={one}>
                {one === "data" ? pageCommands[draft.command].data : labelOf(one)}
              </option>
            ))}
            <option value="none">Not used</option>
          </select>
        </label>
        <button
          type="button"
          aria-label={`Remove ${file.name}`}
          onClick={() => onChange({ ...draft, files: draft.files.filter((one) => one !== chosen) })}
        >
          Remove
        </button>
      </div>
      {!isUsed && <p class="help">This file is not used. Choose what it is for, or remove it.</p>}
      {isUsed && (
        <>
          {ROLE_HELP[role] && <p class="help">{ROLE_HELP[role]}.</p>}
          <ProblemText problem={problem} />
          {!preview && !chosen.problem && <p role="status">Reading…</p>}
          {preview && (
            <PlainTable
              caption={`${extent} of ${file.name}${columns.length < preview.columns.length ? `, in ${columns.length} of its ${short(preview.columns.length)} columns` : ""}`}
              rows={preview.rows.slice(0, SHOWN_ROWS)}
              columns={columns.map((heading, place) => ({
                heading: heading || `Column ${place + 1}`,
                isText: true,
                value: (row: string[]) => row[place],
              }))}
            />
          )}
          <details
            open={fieldOf(problem, names, {}) !== undefined || names.some((name) => name in draft.reading) || undefined}
          >
            <summary>How to read this file</summary>
            <div class="fields">
              {Object.values(options).map((option, place) => (
                <OptionField
                  key={names[place]}
                  name={names[place]}
                  option={option}
                  value={draft.reading[names[place]]}
                  onChange={(value) => read(names[place], value)}
                />
              ))}
            </div>
          </details>
        </>
      )}
    </div>
  );
}
