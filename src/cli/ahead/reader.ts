// The second thread of a read. It scans the file as the first would have, and passes the batches on.
import { workerData } from "node:worker_threads";
import { openTable } from "../../io/open.js";
import type { Batch, ScanReport } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { fileSource } from "../sources.js";
import { type Errand, type News, ringIn, SENT, TAKEN } from "./ring.js";

const { path, options, role, request, memory, port } = workerData as Errand;
const { counts, slots } = ringIn(memory, request);
const levelsSent = request.texts.map(() => 0);
let bytesRead = 0;
let batches = 0;

function send(news: News): void {
  port.postMessage(news);
  Atomics.add(counts, SENT, 1);
  Atomics.notify(counts, SENT);
}

function pass({ length, positions, numbers, texts, marks, words }: Batch): void {
  while (Atomics.wait(counts, TAKEN, batches - slots.length) !== "not-equal");
  const slot = slots[batches++ % slots.length];
  slot.positions.set(positions);
  for (const [field, values] of numbers.entries()) slot.numbers[field].set(values);
  const added = texts.map(({ codes, levels, labels }, field) => {
    slot.codes[field].set(codes);
    const first = levelsSent[field];
    levelsSent[field] = levels.length;
    return { levels: levels.slice(first), labels: labels.slice(first) };
  });
  send({ length, marks, words, added, bytesRead });
}

async function scan(): Promise<ScanReport> {
  const onProgress = (read: number): void => {
    bytesRead = read;
  };
  // The first thread has time to spare, and finds the hash.
  const table = await openTable(fileSource(path, onProgress, ""), options, role);
  return table.scan(request, pass);
}

scan().then(
  (report) => send({ report }),
  (error: Error) =>
    send(error instanceof AreawiseError ? { refusal: [error.code, error.message, error.place] } : { crash: error }),
);
