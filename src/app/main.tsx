import { render } from "preact";
import { reportFrom } from "../api/report/encoding.js";
import { Page } from "./page.js";
import { storedText } from "./stored.js";
import { serve } from "./work/background.js";
import { decidingTasks } from "./work/deciding.js";

// The page starts its own script again as the worker that decides, so a report holds that code only once.
if (typeof document === "undefined") serve(decidingTasks());
else {
  const text = storedText("report");
  render(<Page load={() => (text ? reportFrom(text) : undefined)} />, document.getElementById("page") as HTMLElement);
}
