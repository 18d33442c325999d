import type { JSX } from "preact";
import { useErrorBoundary, useState } from "preact/hooks";
import type { Report } from "../api/report/report.js";
import { VERSION } from "../api/version.js";
import { download } from "./parts/download.js";
import { ProblemText } from "./parts/layout.js";
import { ReportView } from "./report-view.js";
import { unpackedText } from "./stored.js";
import { problemOf } from "./work/background.js";

export function Page({ load }: { load(): Report | undefined }): JSX.Element {
  return (
    <>
      <header class="masthead">
        <div>
          <strong>areawise</strong>
          <span>Small-area estimation, from the survey to the decision</span>
        </div>
      </header>
      <Guarded load={load} />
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

function Guarded({ load }: { load(): Report | undefined }): JSX.Element {
  const [error] = useErrorBoundary();
  return (
    <main>
      {error ? (
        <div class="sheet">
          <ProblemText problem={problemOf(error)} />
        </div>
      ) : (
        <Body load={load} />
      )}
    </main>
  );
}

function Body({ load }: { load(): Report | undefined }): JSX.Element {
  const [report] = useState(load);
  return report ? <ReportView report={report} /> : <p>Nothing is loaded.</p>;
}
