import type { JSX } from "preact";
import type { Report } from "../report/page/report.js";
import type { CommandName } from "./commands.js";
import { DecisionPage } from "./decision/decision-page.js";
import { EstimatePage } from "./estimates/estimate-page.js";
import type { FormValues } from "./parts/field.js";
import { SelectionProvider } from "./parts/selection.js";
import { LahiriRaoPage } from "./studies/lahiri-rao-page.js";
import { PlanPage } from "./studies/plan-page.js";
import { SimulationPage } from "./studies/simulation-page.js";
import { ValidationPage } from "./studies/validation-page.js";
import { ValidationSamplePage } from "./studies/validation-sample-page.js";

interface Props<Own> {
  report: Own;
  /** Called with the settings of a decision's controls whenever they change. */
  onJudged?(typed: FormValues): void;
}

const pages: Record<CommandName, (props: Props<Report<never>>) => JSX.Element> = {
  decide: DecisionPage,
  estimate: EstimatePage,
  simulate: SimulationPage,
  plan: PlanPage,
  validate: ValidationPage,
  "validation-sample": ValidationSamplePage,
};

export function ReportView({ report, onJudged }: Props<Report>): JSX.Element {
  const { provenance, summary } = report.result;
  const CommandPage = "verdicts" in summary ? LahiriRaoPage : pages[provenance.command as CommandName];
  return (
    <SelectionProvider>
      <CommandPage report={report as Report<never>} onJudged={onJudged} />
    </SelectionProvider>
  );
}
