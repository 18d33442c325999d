import type { ComponentChildren, JSX } from "preact";
import { useErrorBoundary, useMemo } from "preact/hooks";
import { VERSION } from "../analysis/version.js";
import { reportFrom } from "../report/page/encoding.js";
import { download } from "./parts/download.js";
import { ProblemText } from "./parts/layout.js";
import { ReportView } from "./report-view.js";
import { SetupPage } from "./setup/setup-page.js";
import { useSetup } from "./setup/use-setup.js";
import { storedText, unpackedText } from "./stored.js";
import { problemOf } from "./work/task-worker.js";

/** The report that this file holds, or else the empty app. */
export function Page(): JSX.Element {
  const [error] = useErrorBoundary();
  if (!error) return document.getElementById("report") ? <StoredReport /> : <App />;
  const isCutShort = error instanceof SyntaxError;
  return (
    <Frame>
      <div class="sheet">
        <ProblemText
          problem={
            isCutShort
              ? { message: "This report’s data are damaged. Ask for it again, or write it again." }
              : problemOf(error)
          }
        />
      </div>
    </Frame>
  );
}

function StoredReport(): JSX.Element {
  const report = useMemo(() => reportFrom(storedText("report")), []);
  return (
    <Frame>
      <ReportView report={report} />
    </Frame>
  );
}

function App(): JSX.Element {
  const setup = useSetup();
  const { report } = setup;
  const view = useMemo(() => report && <ReportView report={report} onJudged={setup.noteJudgements} />, [report]);
  return (
    <Frame
      action={
        report && (
          <button type="button" onClick={setup.goBack}>
            Change the data or model
          </button>
        )
      }
    >
      {view ?? <SetupPage setup={setup} />}
    </Frame>
  );
}

function Frame({ action, children }: { action?: ComponentChildren; children: ComponentChildren }): JSX.Element {
  return (
    <>
      <header class="masthead">
        <div>
          <strong>areawise</strong>
          <span>Small-area estimation, from the survey to the decision</span>
          {action}
        </div>
      </header>
      <main>{children}</main>
      <footer>
        areawise {VERSION}. This page works without a network, and sends nothing anywhere.{" "}
        <button
          type="button"
          class="link"
          onClick={() => download("licences.txt", [unpackedText("licences")], "text/plain")}
        >
          Licences
        </button>
      </footer>
    </>
  );
}
