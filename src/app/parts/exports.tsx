import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { csvChunks } from "../../io/write/csv.js";
import { mention } from "../../messages/mentions.js";
import { boundedNumber } from "../../options/declare.js";
import { pageHtml } from "../../report/page/html.js";
import type { Report } from "../../report/page/report.js";
import { sheetsOf } from "../../report/sheets.js";
import { canWithhold, withheldReport } from "../../report/withholding/withhold.js";
import { resultWithFlags } from "../../report/words/flags.js";
import { ownParts, storedText } from "../stored.js";
import type { DecidingTasks } from "../work/deciding.js";
import { type Problem, problemOf, TaskWorker } from "../work/task-worker.js";
import { download, downloadJson, fileStem } from "./download.js";
import { Field } from "./field.js";
import { ProblemText, Section } from "./layout.js";

const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/** The tables and the report, as they are on the screen. */
export function Exports({ report, isStale }: { report: Report; isStale?: boolean }): JSX.Element {
  const { result, withheld } = report;
  const { provenance } = result;
  // Laying out a decision's awards is slow, and its sheets have the same names without them.
  const names = sheetsOf(provenance.command === "decide" ? { ...result, areas: [] } : result).map(({ name }) => name);
  const [below, setBelow] = useState("");
  const [problem, setProblem] = useState<Problem>();
  const isAboutWithholding = problem?.message.includes(mention("withholdBelow"));
  const action = (label: string, act: () => void | Promise<void>): JSX.Element => {
    const attempt = async (): Promise<void> => {
      setProblem(undefined);
      try {
        await act();
      } catch (error) {
        setProblem(problemOf(error));
      }
    };
    return (
      <button key={label} type="button" disabled={isStale} onClick={attempt}>
        {label}
      </button>
    );
  };
  const saveWorkbook = async (): Promise<void> => {
    const worker = new TaskWorker<DecidingTasks>(() => storedText("script"));
    const { summary, warnings } = resultWithFlags(result);
    const bytes = await worker
      .ask("workbook", { summary, warnings, provenance, tables: sheetsOf(result) })
      .finally(() => worker.stop());
    download("results.xlsx", [bytes], XLSX);
  };
  const saveReport = (): void => {
    const least = below.trim() === "" ? undefined : boundedNumber(below, "withholdBelow", { whole: true, min: 1 });
    download(
      "report.html",
      [pageHtml(ownParts(), least === undefined ? report : withheldReport(report, least))],
      "text/html",
    );
  };
  return (
    <Section id="export" title="Take it with you">
      <div class="screen-only">
        <h3>The figures</h3>
        {isStale && <p class="help">These can be saved once the figures have caught up with the settings.</p>}
        <div class="buttons">
          {names.map((name, place) =>
            action(`${name} (CSV)`, () =>
              download(`${fileStem(name)}.csv`, csvChunks(sheetsOf(result)[place].rows), "text/csv"),
            ),
          )}
          {action("Workbook (XLSX)", saveWorkbook)}
          {action("Everything (JSON)", () => downloadJson("results.json", resultWithFlags(result)))}
        </div>
        <h3>The report</h3>
        <p>
          One file that can be e-mailed and opened anywhere. It holds area-level figures only, never respondents’
          records.
        </p>
        {!withheld && canWithhold(provenance.command) && (
          <div class="fields">
            <Field
              name="withholdBelow"
              label="Withhold small samples"
              help="In the saved report, leave out the survey’s own figures of areas with fewer respondents than this."
              problem={isAboutWithholding ? problem : undefined}
            >
              {(control) => (
                <input
                  {...control}
                  type="text"
                  inputMode="numeric"
                  value={below}
                  onInput={(event) => setBelow(event.currentTarget.value)}
                />
              )}
            </Field>
          </div>
        )}
        <div class="buttons">{action("Report (HTML)", saveReport)}</div>
        <ProblemText problem={isAboutWithholding ? undefined : problem} />
      </div>
    </Section>
  );
}
