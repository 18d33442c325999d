// What the two threads of a read share: a ring of batches in common memory, and the message that goes with each batch.
import type { MessagePort } from "node:worker_threads";
import type { ReadOptions } from "../../io/read-options.js";
import { BATCH_ROWS } from "../../io/table/collector.js";
import type { Batch, ScanReport, ScanRequest, TextColumn } from "../../io/table/table.js";
import type { ErrorCode, Place } from "../../messages/errors.js";

/** A file, and all that is needed to open it again in the same way. */
export interface FileToRead {
  path: string;
  options: ReadOptions;
  role: string;
}

export interface ReaderTask extends FileToRead {
  request: ScanRequest;
  memory: SharedArrayBuffer;
  port: MessagePort;
}

interface BatchMessage extends Pick<Batch, "length" | "marks" | "words"> {
  /** For each column of text, the levels that earlier batches did not have. */
  newLevels: Pick<TextColumn, "levels" | "labels">[];
  bytesRead: number;
}

export type ReaderMessage =
  BatchMessage | { report: ScanReport } | { inputError: [ErrorCode, string, Place] } | { crash: Error };

/** Indices into `counters`. A batch's slot is free again once the batch has been used. */
export const MESSAGES_SENT = 0;
export const BATCHES_USED = 1;
const COUNTER_BYTES = 64;
/** Large enough that a short pause in one thread does not make the other wait. */
const RING_BYTES = 2 ** 22;

interface Ring {
  counters: Int32Array;
  slots: { positions: Float64Array; numbers: Float64Array[]; codes: Int32Array[] }[];
}

const slotBytes = ({ numbers, texts }: ScanRequest): number =>
  BATCH_ROWS * (8 * (1 + numbers.length) + 4 * texts.length);
const slotCount = (request: ScanRequest): number => Math.max(3, Math.floor(RING_BYTES / slotBytes(request)));

export function ringMemory(request: ScanRequest): SharedArrayBuffer {
  return new SharedArrayBuffer(COUNTER_BYTES + slotCount(request) * slotBytes(request));
}

export function ringViews(memory: SharedArrayBuffer, request: ScanRequest): Ring {
  let end = COUNTER_BYTES;
  const reserve = (bytesEach: number): number => {
    end += bytesEach * BATCH_ROWS;
    return end - bytesEach * BATCH_ROWS;
  };
  const floats = (): Float64Array => new Float64Array(memory, reserve(8), BATCH_ROWS);
  return {
    counters: new Int32Array(memory, 0, 2),
    slots: Array.from({ length: slotCount(request) }, () => ({
      positions: floats(),
      numbers: request.numbers.map(floats),
      codes: request.texts.map(() => new Int32Array(memory, reserve(4), BATCH_ROWS)),
    })),
  };
}
