import { render } from "preact";
import { Page } from "./page.js";
import { decidingTasks } from "./work/deciding.js";
import { serve } from "./work/task-worker.js";

// The page starts its own script again as the worker that decides, so a report holds that code only once.
if (typeof document === "undefined") serve(decidingTasks());
else render(<Page />, document.getElementById("page") as HTMLElement);
