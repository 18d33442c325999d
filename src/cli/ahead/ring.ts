// What the two threads of a read share: a ring of batches in common memory, and the news that goes with each.
import type { MessagePort } from "node:worker_threads";
import type { ReadOptions } from "../../io/read-options.js";
import { BATCH_ROWS } from "../../io/table/collector.js";
import type { Batch, ScanReport, ScanRequest, TextColumn } from "../../io/table/table.js";
import type { ErrorCode, Place } from "../../messages/errors.js";

/** A file, and all that is needed to open it again in the same way. */
export interface Opening {
  path: string;
  options: ReadOptions;
  role: string;
}

export interface Errand extends Opening {
  request: ScanRequest;
  memory: SharedArrayBuffer;
  port: MessagePort;
}

export interface BatchNews extends Pick<Batch, "length" | "marks" | "words"> {
  /** For each column of text, the levels that earlier batches did not have. */
  added: Pick<TextColumn, "levels" | "labels">[];
  bytesRead: number;
}

export type News = BatchNews | { report: ScanReport } | { refusal: [ErrorCode, string, Place] } | { crash: Error };

/** Places among the counts: of the messages sent, and of the batches whose slots are free again. */
export const SENT = 0;
export const TAKEN = 1;
const COUNTS_BYTES = 64;
/** Enough that neither thread waits when the other stumbles. */
const RING_BYTES = 2 ** 22;

export interface Ring {
  counts: Int32Array;
  slots: { positions: Float64Array; numbers: Float64Array[]; codes: Int32Array[] }[];
}

const slotBytes = ({ numbers, texts }: ScanRequest): number =>
  BATCH_ROWS * (8 * (1 + numbers.length) + 4 * texts.length);
const slotCount = (request: ScanRequest): number => Math.max(3, Math.floor(RING_BYTES / slotBytes(request)));

export function ringMemory(request: ScanRequest): SharedArrayBuffer {
  return new SharedArrayBuffer(COUNTS_BYTES + slotCount(request) * slotBytes(request));
}

export function ringIn(memory: SharedArrayBuffer, request: ScanRequest): Ring {
  let end = COUNTS_BYTES;
  const reserve = (bytesEach: number): number => {
    end += bytesEach * BATCH_ROWS;
    return end - bytesEach * BATCH_ROWS;
  };
  const floats = (): Float64Array => new Float64Array(memory, reserve(8), BATCH_ROWS);
  return {
    counts: new Int32Array(memory, 0, 2),
    slots: Array.from({ length: slotCount(request) }, () => ({
      positions: floats(),
      numbers: request.numbers.map(floats),
      codes: request.texts.map(() => new Int32Array(memory, reserve(4), BATCH_ROWS)),
    })),
  };
}
