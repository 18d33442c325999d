// R's serialisation format, as in "R Internals", section 1.8. The only library for it is all of R in WebAssembly.
import { AreawiseError } from "../../messages/errors.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { limitError, limits } from "../faults.js";

export const TYPE = {
  symbol: 1,
  pair: 2,
  closure: 3,
  environment: 4,
  promise: 5,
  call: 6,
  special: 7,
  builtin: 8,
  characters: 9,
  logical: 10,
  integer: 13,
  double: 14,
  complex: 15,
  text: 16,
  dots: 17,
  list: 19,
  expression: 20,
  bytecode: 21,
  pointer: 22,
  weakReference: 23,
  raw: 24,
  s4: 25,
  altrep: 238,
  attributedPair: 239,
  attributedCall: 240,
  sharedCodeUse: 243,
  sharedCode: 244,
  persistent: 247,
  package: 248,
  namespace: 249,
  nil: 254,
  reference: 255,
} as const;

/** NULL, the standard environments and the like, which are a type and nothing more. */
const CONSTANTS = new Set([241, 242, 250, 251, 252, 253, TYPE.nil]);
const PAIRS = new Set<number>([TYPE.pair, TYPE.closure, TYPE.promise, TYPE.call, TYPE.dots]);
const ELEMENT_BYTES: Record<number, number> = {
  [TYPE.logical]: 4,
  [TYPE.integer]: 4,
  [TYPE.double]: 8,
  [TYPE.complex]: 16,
  [TYPE.raw]: 1,
  [TYPE.special]: 1,
  [TYPE.builtin]: 1,
};
const HAS_ATTRIBUTES = 1 << 9;
const HAS_TAG = 1 << 10;
const MAX_DEPTH = 500;
const MAX_KEPT_OBJECTS = 1_000_000;

/** An object's outline. A vector's elements stay in the file, between `start` and `end`. */
export interface RObject {
  type: number;
  length: number;
  start: number;
  end: number;
  /** The elements of a list, or of a list of pairs. They are not kept for a list too long to be a table's columns. */
  items: readonly RObject[];
  /** For a list of pairs, each item's name. */
  tags?: readonly (RObject | undefined)[];
  /** A list of pairs. */
  attributes?: RObject;
  /** A symbol's name, with one character for each byte. For an ALTREP object, the name of its class. */
  name?: string;
}

const NOTHING: RObject = { type: TYPE.nil, length: 0, start: 0, end: 0, items: [] };

export interface Serialised {
  root: RObject;
  /** An .rda file, whose root is a list of pairs: the names and values of the saved objects. */
  isWorkspace: boolean;
  littleEndian: boolean;
  /** The encoding of text that has no mark of its own. Version 2 does not record it. */
  nativeEncoding: string | undefined;
}

/** Reads the outline of an .rds or .rda file. */
export function readSerialised(reader: ByteReader, file: string): Serialised {
  const isWorkspace = reader.accept("RD");
  if (isWorkspace) reader.skip(3);
  const format = reader.ascii(2);
  if (format[0] === "A") {
    const message = `${file} was saved by R with ascii = TRUE. Save it again without that.`;
    throw new AreawiseError("unreadable-file", message, { file });
  }
  if (format !== "X\n" && format !== "B\n") throw reader.fault("it does not begin as an R data file does");
  reader.littleEndian = format === "B\n";
  const version = reader.int32();
  if (version !== 2 && version !== 3) throw reader.fault("it is in neither version 2 nor version 3 of R's format");
  reader.skip(8);
  const nativeEncoding = version === 3 ? reader.ascii(reader.unsigned(4) & 255) : undefined;
  const root = new ObjectReader(reader, file).read();
  if (reader.has(1)) throw reader.fault("it goes on after its last object");
  return { root, isWorkspace, littleEndian: reader.littleEndian, nativeEncoding };
}

export function attribute({ attributes }: RObject, name: string): RObject | undefined {
  return attributes?.items[attributes.tags?.findIndex((tag) => tag?.name === name) ?? -1];
}

class ObjectReader {
  private readonly reader: ByteReader;
  private readonly file: string;
  /** Symbols and environments are written once, and afterwards by their place in this list. */
  private readonly referable: RObject[] = [];
  private depth = 0;
  private kept = 0;

  constructor(reader: ByteReader, file: string) {
    this.reader = reader;
    this.file = file;
  }

  read(flags = this.reader.int32()): RObject {
    return this.nested(() => this.object(flags));
  }

  private nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_DEPTH || this.kept + this.referable.length > MAX_KEPT_OBJECTS) {
      const cure = "Save the data frame alone, with saveRDS().";
      throw limitError(this.file, `holds too many objects, or nests them too deeply. ${cure}`);
    }
    const result = read();
    this.depth--;
    return result;
  }

  /** Reads objects that only have to be passed over. */
  private skip(count: number): void {
    const { kept } = this;
    for (let left = count; left > 0; left--) {
      this.read();
      this.kept = kept;
    }
  }

  private object(flags: number): RObject {
    const { reader, referable } = this;
    const type = flags & 255;
    this.kept++;
    if (CONSTANTS.has(type)) return NOTHING;
    if (PAIRS.has(type)) return this.pairs(flags);
    switch (type) {
      case TYPE.reference: {
        const object = referable[(flags >>> 8 || reader.int32()) - 1];
        if (!object) throw reader.fault("it refers to an object that it does not hold");
        return object;
      }
      case TYPE.symbol: {
        reader.skip(4);
        const length = reader.unsigned(4);
        if (length > limits.fieldBytes) throw reader.fault("a name in it is too long");
        referable.push({ ...NOTHING, type, name: reader.ascii(length) });
        return referable[referable.length - 1];
      }
      case TYPE.persistent:
      case TYPE.package:
      case TYPE.namespace:
        reader.skip(4);
        this.skipTexts(this.length());
        referable.push(NOTHING);
        return NOTHING;
      case TYPE.environment:
        reader.skip(4);
        referable.push(NOTHING);
        this.skip(4);
        return NOTHING;
      case TYPE.altrep: {
        const [description, state, attributes] = [this.read(), this.read(), this.read()];
        return { ...NOTHING, type, name: description.items[0]?.name, items: [state], attributes };
      }
    }
    const object = this.contents(type);
    if (flags & HAS_ATTRIBUTES) object.attributes = this.read();
    return object;
  }

  /** The part of an object that comes before its attributes. */
  private contents(type: number): RObject {
    const { reader } = this;
    const isList = type === TYPE.list || type === TYPE.expression;
    const length = isList || type === TYPE.text || type in ELEMENT_BYTES ? this.length() : 0;
    const start = reader.offset;
    let { items } = NOTHING;
    if (isList && length <= limits.columns) items = Array.from({ length }, () => this.read());
    else if (isList) this.skip(length);
    else if (type === TYPE.text) this.skipTexts(length);
    else if (type in ELEMENT_BYTES) reader.skip(length * ELEMENT_BYTES[type]);
    else if (type === TYPE.characters) reader.skip(Math.max(0, reader.int32()));
    else if (type === TYPE.pointer || type === TYPE.weakReference) {
      this.referable.push(NOTHING);
      if (type === TYPE.pointer) this.skip(2);
    } else if (type === TYPE.bytecode) {
      reader.skip(4);
      this.skipBytecode();
    } else if (type !== TYPE.s4) throw reader.fault("it holds an object of no known type");
    return { type, length, start, end: reader.offset, items };
  }

  /** A chain of pairs is read in a loop, since it can be longer than the stack is deep. */
  private pairs(firstFlags: number): RObject {
    const items: RObject[] = [];
    const tags: (RObject | undefined)[] = [];
    let flags = firstFlags;
    for (; PAIRS.has(flags & 255); flags = this.reader.int32()) {
      if (flags & HAS_ATTRIBUTES) this.skip(1);
      tags.push(flags & HAS_TAG ? this.read() : undefined);
      items.push(this.read());
    }
    const last = this.read(flags);
    if (last !== NOTHING) items.push(last);
    return { ...NOTHING, type: TYPE.pair, items, tags };
  }

  private length(): number {
    const { reader } = this;
    const length = reader.int32();
    if (length < -1) throw reader.fault("a vector in it has a negative length");
    return length === -1 ? reader.unsigned(4) * 2 ** 32 + reader.unsigned(4) : length;
  }

  private skipTexts(count: number): void {
    const { reader } = this;
    for (let left = count; left > 0; left--) {
      const at = reader.take(8);
      const { view, littleEndian } = reader;
      if ((view.getInt32(at, littleEndian) & 255) !== TYPE.characters) throw reader.fault("a text in it is not valid");
      reader.skip(Math.max(0, view.getInt32(at + 4, littleEndian)));
    }
  }

  /** A saved workspace often holds compiled functions beside its data. */
  private skipBytecode(): void {
    this.skip(1);
    for (let constants = this.reader.int32(); constants > 0; constants--) {
      const type = this.reader.int32();
      this.nested(() => (type === TYPE.bytecode ? this.skipBytecode() : this.skipCompiledCall(type)));
    }
  }

  private skipCompiledCall(firstType: number): void {
    const { reader } = this;
    for (let type = firstType; ; type = reader.int32()) {
      if (type === TYPE.sharedCode) {
        reader.skip(4);
        type = reader.int32();
      }
      const hasAttributes = type === TYPE.attributedCall || type === TYPE.attributedPair;
      if (type === TYPE.sharedCodeUse) reader.skip(4);
      else if (!hasAttributes && type !== TYPE.call && type !== TYPE.pair) this.skip(1);
      else {
        this.skip(hasAttributes ? 2 : 1);
        this.nested(() => this.skipCompiledCall(reader.int32()));
        continue;
      }
      return;
    }
  }
}
