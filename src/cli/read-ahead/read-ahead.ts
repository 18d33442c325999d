import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { ByteSource } from "../../io/bytes/source.js";
import type { Batch, ScanReport, ScanRequest, Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import {
  BATCHES_USED,
  type FileToRead,
  MESSAGES_SENT,
  type ReaderMessage,
  type ReaderTask,
  ringMemory,
  ringViews,
} from "./ring.js";

/** A blocked thread gets no events, so it learns that the reader has died only by waiting this long for a message. */
const TIMEOUT_MILLISECONDS = 10_000;
/** About what can be hashed while the second thread starts. */
const BYTES_HASHED_AT_START = 2 ** 26;

/**
 * The same table, with its text parsed by `script` on a second thread while this one uses the batches and hashes the
 * file. The batches, notices and errors are those of `table` itself. Where the source needs no hash, `onProgress`
 * is given, and this thread calls it instead of reading the file.
 *
 * This pays for its complexity: on two cores, direct estimates from a CSV file of 5 million rows (122 MB) took 1.6 s
 * with it and 2.2 s without (medians of five alternating runs of the whole command).
 */
export function readingAhead(
  table: Table,
  source: ByteSource,
  file: FileToRead,
  script: string,
  { timeout = TIMEOUT_MILLISECONDS, onProgress }: { timeout?: number; onProgress?: (read: number) => void } = {},
): Table {
  function scan(request: ScanRequest, visit: (batch: Batch) => void): ScanReport {
    const memory = ringMemory(request);
    const { counters, slots } = ringViews(memory, request);
    const { port1: inbox, port2: port } = new MessageChannel();
    const task: ReaderTask = { ...file, request, memory, port };
    const thread = new Worker(script, { workerData: task, transferList: [port] });
    // A reader that fails is noticed by the timeout.
    thread.on("error", () => undefined).unref();
    const known = request.texts.map(() => ({ levels: [] as string[], labels: [] as (string | undefined)[] }));
    const chunksToHash = source.chunks()[Symbol.iterator]();
    let bytesHashed = 0;
    const hashTo = (bytes: number): void => {
      while (!onProgress && bytesHashed < bytes) bytesHashed += chunksToHash.next().value?.length ?? Infinity;
    };
    let batchesUsed = 0;
    try {
      hashTo(BYTES_HASHED_AT_START);
      for (
        let message = nextMessage(inbox, counters, 0, timeout);
        message;
        message = nextMessage(inbox, counters, batchesUsed, timeout)
      ) {
        if ("crash" in message) throw message.crash;
        if ("inputError" in message) throw new AreawiseError(...message.inputError);
        if ("report" in message) {
          hashTo(Infinity);
          return { ...message.report, sha256: source.sha256() };
        }
        const { length, marks, words, newLevels, bytesRead } = message;
        const { positions, numbers, codes } = slots[batchesUsed % slots.length];
        const texts = known.map(({ levels, labels }, field) => {
          levels.push(...newLevels[field].levels);
          labels.push(...newLevels[field].labels);
          return { codes: codes[field], levels, labels };
        });
        visit({ length, positions, numbers, texts, marks, words });
        Atomics.store(counters, BATCHES_USED, ++batchesUsed);
        Atomics.notify(counters, BATCHES_USED);
        hashTo(bytesRead);
        if (batchesUsed % 4 === 0) onProgress?.(bytesRead);
      }
    } finally {
      chunksToHash.return?.();
      inbox.close();
      void thread.terminate();
    }
    // The reader has died. Scan the file on this thread, and skip the batches that were already used.
    return table.scan(request, (batch) => {
      if (batchesUsed-- <= 0) visit(batch);
    });
  }
  return { ...table, scan };
}

function nextMessage(
  inbox: MessagePort,
  counters: Int32Array,
  received: number,
  timeout: number,
): ReaderMessage | undefined {
  const deadline = Date.now() + timeout;
  while (Atomics.load(counters, MESSAGES_SENT) <= received) {
    if (Atomics.wait(counters, MESSAGES_SENT, received, deadline - Date.now()) === "timed-out") return undefined;
  }
  return receiveMessageOnPort(inbox)?.message;
}
