import type { JSX } from "preact";
import type { Report } from "../api/report/report.js";
import { DecisionPage } from "./decision/decision-page.js";
import { EstimatePage } from "./estimates/estimate-page.js";
import { SelectionProvider } from "./parts/selection.js";

const pages: Readonly<Record<string, (props: { report: Report<never> }) => JSX.Element>> = {
  decide: DecisionPage,
  estimate: EstimatePage,
};

export function ReportView({ report }: { report: Report }): JSX.Element {
  const CommandPage = pages[report.result.provenance.command];
  return (
    <SelectionProvider>
      <CommandPage report={report as Report<never>} />
    </SelectionProvider>
  );
}
