import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { ByteSource } from "../../io/bytes/source.js";
import type { Batch, ScanReport, ScanRequest, Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { type Errand, type News, type Opening, ringIn, ringMemory, SENT, TAKEN } from "./ring.js";

/** In milliseconds. A waiting thread cannot hear that another has died, so it takes a long silence to mean that. */
const PATIENCE = 10_000;
/** In bytes: about what can be hashed while the second thread starts. */
const HASHED_FIRST = 2 ** 26;

/**
 * The same table, with its text parsed by `script` on a second thread while this one uses the batches and hashes the
 * file. The batches, notices and errors are those of `table` itself.
 */
export function readingAhead(
  table: Table,
  source: ByteSource,
  opening: Opening,
  script: string,
  patience = PATIENCE,
): Table {
  function scan(request: ScanRequest, visit: (batch: Batch) => void): ScanReport {
    const memory = ringMemory(request);
    const { counts, slots } = ringIn(memory, request);
    const { port1: inbox, port2: port } = new MessageChannel();
    const errand: Errand = { ...opening, request, memory, port };
    const thread = new Worker(script, { workerData: errand, transferList: [port] });
    // The silence tells of its death, and the work is then done here.
    thread.on("error", () => undefined).unref();
    const known = request.texts.map(() => ({ levels: [] as string[], labels: [] as (string | undefined)[] }));
    const ownPass = source.chunks()[Symbol.iterator]();
    let bytesHashed = 0;
    const hashTo = (bytes: number): void => {
      while (bytesHashed < bytes) bytesHashed += ownPass.next().value?.length ?? Infinity;
    };
    let taken = 0;
    try {
      hashTo(HASHED_FIRST);
      for (let news = next(inbox, counts, 0, patience); news; news = next(inbox, counts, taken, patience)) {
        if ("crash" in news) throw news.crash;
        if ("refusal" in news) throw new AreawiseError(...news.refusal);
        if ("report" in news) {
          hashTo(Infinity);
          return { ...news.report, sha256: source.sha256() };
        }
        const { length, marks, words, added, bytesRead } = news;
        const { positions, numbers, codes } = slots[taken % slots.length];
        const texts = known.map(({ levels, labels }, field) => {
          levels.push(...added[field].levels);
          labels.push(...added[field].labels);
          return { codes: codes[field], levels, labels };
        });
        visit({ length, positions, numbers, texts, marks, words });
        Atomics.store(counts, TAKEN, ++taken);
        Atomics.notify(counts, TAKEN);
        hashTo(bytesRead);
      }
    } finally {
      ownPass.return?.();
      inbox.close();
      void thread.terminate();
    }
    return table.scan(request, (batch) => {
      if (taken-- <= 0) visit(batch);
    });
  }
  return { ...table, scan };
}

function next(inbox: MessagePort, counts: Int32Array, received: number, patience: number): News | undefined {
  const deadline = Date.now() + patience;
  while (Atomics.load(counts, SENT) <= received) {
    if (Atomics.wait(counts, SENT, received, deadline - Date.now()) === "timed-out") return undefined;
  }
  return receiveMessageOnPort(inbox)?.message;
}
