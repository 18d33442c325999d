import { AreawiseError } from "../../messages/errors.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import { withReader } from "../bytes/byte-reader.js";
import { type ByteSource, type Seekable, seekable } from "../bytes/source.js";
import { checkColumnCount, damaged, emptyFile, limits, tooLarge } from "../faults.js";
import { type Reading, readingOption } from "../read-options.js";
import { chooseTable } from "../table/choose-table.js";
import { labelledTable, type Value } from "../table/labelled.js";
import type { Table } from "../table/table.js";
import { dataFrameTable, isDataFrame, isMatrix, matrixTable, type RTable } from "./columns.js";
import { type RObject, readSerialised, type Serialised, TYPE } from "./objects.js";
import { Vectors } from "./vectors.js";

interface Named {
  name: string;
  object: RObject;
}

/**
 * A data frame or matrix in an .rds or .rda file. R stores one column after another, and their names last. So one
 * pass finds where each column lies, and a scan then reads those that it needs side by side.
 */
export function openR(input: ByteSource, reading: Reading): Table {
  const { name } = reading;
  const source = unpacked(input);
  const serialised = withReader(name, source.chunks(), (reader) => readSerialised(reader, name));
  const vectors = new Vectors(source, serialised, reading);
  const notices: Notice[] = [];
  const { object } = chosenObject(vectors, serialised, reading, notices);
  const { rows, columns } = tableOf(vectors, object, name);
  if (!(rows > 0) || columns.length === 0) throw emptyFile(name, rows > 0 ? "has no columns" : "has no rows");

  let cursors: { next: () => Value; value: Value }[] = [];
  function valueReader(column: number): () => Value {
    const { open, name: heading } = columns[column];
    if (!open) {
      const message = `${name}, column ${quoted(heading)}: it does not hold one number or text for each row. In R, turn it into a plain column.`;
      throw new AreawiseError("invalid-value", message, { file: name, column: heading });
    }
    const cursor = { next: open(), value: "" as Value };
    cursors.push(cursor);
    return () => cursor.value;
  }
  function forEach(visit: () => void): void {
    const opened = cursors;
    cursors = [];
    for (let row = 0; row < rows; row++) {
      for (const cursor of opened) cursor.value = cursor.next();
      visit();
    }
  }
  const { decoder } = vectors;
  const table = labelledTable({ variables: columns, decoder, valueReader, forEach, sha256: source.sha256 }, reading);
  return {
    ...table,
    scan(request, visit) {
      const report = table.scan(request, visit);
      return { ...report, notices: [...notices, ...report.notices] };
    },
  };
}

function unpacked(input: ByteSource): Seekable {
  try {
    return seekable(input);
  } catch (error) {
    if (!(error instanceof AreawiseError) || error.code !== "limit-exceeded") throw error;
    const cure = "Save it with compress = FALSE, which has no limit. If it should not be so large, it is cut short.";
    throw tooLarge(input.name, limits.unpackedBytes, cure);
  }
}

function tableOf(vectors: Vectors, object: RObject, file: string): RTable {
  if (isDataFrame(vectors, object)) {
    checkColumnCount(file, object.length);
    return dataFrameTable(vectors, object);
  }
  const [rows, width] = vectors.attribute(object, "dim").map(Number);
  if (!(width >= 0) || rows * width !== vectors.of(object)?.length) throw damaged(file, "its matrix is incomplete");
  checkColumnCount(file, width);
  return matrixTable(vectors, object, width);
}

/** The object that the user named, or else the only data frame, or else the only matrix. */
function chosenObject(vectors: Vectors, { root, isWorkspace }: Serialised, reading: Reading, notices: Notice[]): Named {
  const saved: Named[] = isWorkspace
    ? root.items.map((object, k) => ({ name: vectors.nameOf(root.tags?.[k]), object }))
    : [{ name: "", object: root }];
  const isFrame = ({ object }: Named): boolean => isDataFrame(vectors, object);
  const tables = saved
    .flatMap((one) => (one.object.type === TYPE.list && !isFrame(one) ? partsOf(vectors, one) : [one]))
    .filter((one) => isFrame(one) || isMatrix(vectors, one.object));
  const { name: file, options } = reading;
  const sheet = readingOption(reading, "sheet");
  if (tables.length === 0) {
    const held = isWorkspace && saved.length > 0 ? `, only ${listed(saved.map(({ name }) => name))}` : "";
    const message = `${file} holds no data frame or matrix${held}. In R, make one with as.data.frame(), and save that.`;
    throw new AreawiseError("unreadable-file", message, { file });
  }
  if (options.sheet !== undefined && tables[0].object === root) {
    const message = `${file} holds one table, so ${sheet} does not apply. Leave it out.`;
    throw new AreawiseError("invalid-option", message, { file });
  }
  // Neighbours are as likely to be a matrix as a data frame.
  const frames = reading.role === "neighbours" || options.sheet !== undefined ? [] : tables.filter(isFrame);
  const chosen = chooseTable(frames.length > 0 ? frames : tables, reading);
  const others = tables.filter((one) => one !== chosen).map(({ name }) => name);
  if (others.length > 0 && options.sheet === undefined) {
    const message = `${file}: read ${quoted(chosen.name)}, and not ${listed(others)}. To choose, give ${sheet}.`;
    notices.push({ code: "sheet-chosen", message });
  }
  return chosen;
}

/** The elements of a list, named as R would name them. */
function partsOf(vectors: Vectors, { name, object: list }: Named): Named[] {
  const names = vectors.attribute(list, "names");
  return list.items.map((object, k) => ({ name: `${name && `${name}$`}${names[k] || k + 1}`, object }));
}
