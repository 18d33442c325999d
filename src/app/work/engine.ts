// The worker that reads files and fits models. It is stored deflated, and only in the empty page.
import { serve } from "./background.js";
import { engineTasks } from "./engine-tasks.js";

serve(engineTasks);
