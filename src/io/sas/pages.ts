// The pages of a .sas7bdat file. SAS does not publish the format; this follows the description by Shotwell and Cummins.
import { unsignedAt } from "../bytes/byte-reader.js";
import { latin1, type Seekable } from "../bytes/source.js";
import { damaged } from "../faults.js";

const MAX_PAGE_BYTES = 2 ** 24;
/** Bits of a page's type. A page with none of the first four holds only subheaders. */
const PAGE = { data: 0x100, mixed: 0x200, amended: 0x400, index: 0x8000, hasDeletions: 0x80 };
/** Bits of a subheader's pointer. A row that outgrew its page is skipped there, and is read where it was moved to. */
const POINTER = { skipped: 1, moved: 2, packed: 4 };

export interface Layout {
  file: string;
  littleEndian: boolean;
  /** The size of an offset or a count: 4 in a 32-bit file, and 8 in a 64-bit one. */
  word: number;
  encodingCode: number;
  headerBytes: number;
  pageBytes: number;
  pageCount: number;
  /** Stat/Transfer, which calls itself release 9.0000M0, does not always pad before the rows of a mixed page. */
  mayLackPadding: boolean;
}

export function readLayout(source: Seekable, file: string): Layout {
  const head = source.slice(0, Math.min(source.size, 256));
  if (head.length < 256 || latin1(head, 12, 16) !== "\xc2\xea\x81\x60")
    throw damaged(file, "it does not begin as a SAS data set does");
  const littleEndian = head[37] === 1;
  const word = head[32] === 0x33 ? 8 : 4;
  const sizes = head[35] === 0x33 ? 200 : 196;
  const [headerBytes, pageBytes] = [sizes, sizes + 4].map((at) => unsignedAt(head, at, 4, littleEndian));
  const pageCount = unsignedAt(head, sizes + 8, word, littleEndian);
  if (pageBytes < 512 || pageBytes > MAX_PAGE_BYTES) throw damaged(file, "its header is not valid");
  if (headerBytes + pageCount * pageBytes > source.size) throw damaged(file, "it ends before its pages do");
  const mayLackPadding = /^[89]\.0000M0/.test(latin1(head, sizes + 16 + word, sizes + 24 + word));
  return { file, littleEndian, word, encodingCode: head[70], headerBytes, pageBytes, pageCount, mayLackPadding };
}

/** A part of the description of the data or, in a compressed file, one row. */
export interface Subheader {
  bytes: Uint8Array;
  isPacked: boolean;
  /** True where only a row can be, false where none can, and undefined where the content must tell. */
  isRow: boolean | undefined;
}

export class Page {
  private readonly bytes: Uint8Array;
  private readonly layout: Layout;
  private readonly type: number;
  private readonly blocks: number;
  private readonly pointers: number;
  private readonly pointersStart: number;

  constructor(bytes: Uint8Array, layout: Layout) {
    this.bytes = bytes;
    this.layout = layout;
    this.pointersStart = 4 * layout.word + 8;
    this.type = this.unsigned(4 * layout.word, 2);
    this.blocks = this.unsigned(4 * layout.word + 2, 2);
    this.pointers = this.type & (PAGE.data | PAGE.index) ? 0 : this.unsigned(4 * layout.word + 4, 2);
  }

  get hasPlainRows(): boolean {
    return (this.type & PAGE.index) === 0 && (this.type & (PAGE.data | PAGE.mixed)) !== 0;
  }

  *subheaders(): Iterable<Subheader> {
    const { word } = this.layout;
    for (let pointer = 0; pointer < this.pointers; pointer++) {
      const at = this.pointersStart + 3 * word * pointer;
      const [start, length] = [this.unsigned(at, word), this.unsigned(at + word, word)];
      const [flags, kind] = [this.unsigned(at + 2 * word, 1), this.unsigned(at + 2 * word + 1, 1)];
      if (length === 0 || flags & POINTER.skipped) continue;
      this.require(start + length);
      const mayBeRow = kind === 1 && (this.type & (PAGE.amended | PAGE.mixed)) === 0;
      yield {
        bytes: this.bytes.subarray(start, start + length),
        isPacked: (flags & POINTER.packed) !== 0,
        isRow: flags & (POINTER.packed | POINTER.moved) ? true : mayBeRow ? undefined : false,
      };
    }
  }

  /** Visits the rows that lie one after another, apart from deleted ones. It gives their number, deleted or not. */
  forEachPlainRow(
    { rowBytes, mixedPageRows }: { rowBytes: number; mixedPageRows: number },
    rowsLeft: number,
    visit: (bytes: Uint8Array, at: number) => void,
  ): number {
    if (!this.hasPlainRows) return 0;
    const { bytes, layout } = this;
    const count = Math.min(rowsLeft, this.type & PAGE.data ? this.blocks : mixedPageRows);
    let start = this.pointersStart + 3 * layout.word * this.pointers;
    if (start % 8 !== 0 && (!layout.mayLackPadding || [0, 0x20202020].includes(this.unsigned(start, 4)))) start += 4;
    this.require(start + count * rowBytes);
    // After the rows comes the page's unused space, and then a bit for each row that says whether it is deleted.
    const deletions = start + count * rowBytes + this.unsigned(3 * layout.word, layout.word);
    for (let row = 0; row < count; row++) {
      const isDeleted = this.type & PAGE.hasDeletions && this.unsigned(deletions + (row >> 3), 1) & (0x80 >> (row & 7));
      if (!isDeleted) visit(bytes, start + row * rowBytes);
    }
    return count;
  }

  private unsigned(at: number, size: number): number {
    this.require(at + size);
    return unsignedAt(this.bytes, at, size, this.layout.littleEndian);
  }

  private require(end: number): void {
    if (end > this.bytes.length) throw damaged(this.layout.file, "a page of it is not valid");
  }
}
