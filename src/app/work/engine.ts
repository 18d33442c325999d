// The worker that reads files and fits models. It is stored deflated, and only in the empty page.

import { engineTasks } from "./engine-tasks.js";
import { serve } from "./task-worker.js";

serve(engineTasks);
