import { parentPort, workerData } from "node:worker_threads";
import { blockRunner, type Task } from "../simulation/blocks.js";

const run = blockRunner(workerData as Task);
parentPort?.on("message", (block: number) => parentPort?.postMessage([block, run(block)]));
