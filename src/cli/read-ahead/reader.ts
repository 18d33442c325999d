// The second thread of a read. It scans the file as the first would have, and passes the batches on.
import { workerData } from "node:worker_threads";
import { openTable } from "../../io/open.js";
import type { Batch, ScanReport } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { fileSource } from "../sources.js";
import { BATCHES_USED, MESSAGES_SENT, type ReaderMessage, type ReaderTask, ringViews } from "./ring.js";

const { path, options, role, request, memory, port } = workerData as ReaderTask;
const { counters, slots } = ringViews(memory, request);
const levelsSent = request.texts.map(() => 0);
let bytesRead = 0;
let batches = 0;

function send(message: ReaderMessage): void {
  port.postMessage(message);
  Atomics.add(counters, MESSAGES_SENT, 1);
  Atomics.notify(counters, MESSAGES_SENT);
}

/** Waits for a free slot of the ring, and copies the batch into it. */
function sendBatch({ length, positions, numbers, texts, marks, words }: Batch): void {
  while (Atomics.wait(counters, BATCHES_USED, batches - slots.length) !== "not-equal");
  const slot = slots[batches++ % slots.length];
  slot.positions.set(positions);
  for (const [field, values] of numbers.entries()) slot.numbers[field].set(values);
  const newLevels = texts.map(({ codes, levels, labels }, field) => {
    slot.codes[field].set(codes);
    const first = levelsSent[field];
    levelsSent[field] = levels.length;
    return { levels: levels.slice(first), labels: labels.slice(first) };
  });
  send({ length, marks, words, newLevels, bytesRead });
}

async function scan(): Promise<ScanReport> {
  const onProgress = (read: number): void => {
    bytesRead = read;
  };
  // The first thread has time to spare and hashes the file, so the source here is given a dummy hash.
  const table = await openTable(fileSource(path, onProgress, ""), options, role);
  return table.scan(request, sendBatch);
}

scan().then(
  (report) => send({ report }),
  (error: Error) =>
    send(error instanceof AreawiseError ? { inputError: [error.code, error.message, error.place] } : { crash: error }),
);
