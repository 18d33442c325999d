import { textPieces } from "../bytes/encoding.js";
import { firstBytes, latin1 } from "../bytes/source.js";
import type { ZipEntry } from "../bytes/zip.js";
import { damaged, limits, tooLarge } from "../faults.js";
import { XmlCursor, xmlName } from "./xml-cursor.js";

const [RELATIONSHIP, ID, TYPE, TARGET] = ["Relationship", "Id", "Type", "Target"].map(xmlName);

export interface Relationship {
  id: string | undefined;
  /** The last word of its type, such as "worksheet". */
  type: string | undefined;
  path: string;
}

/** The files inside a zipped workbook. Their paths ignore case. */
export class Parts {
  readonly file: string;
  private readonly entries: Map<string, ZipEntry>;

  constructor(file: string, entries: readonly ZipEntry[]) {
    this.file = file;
    this.entries = new Map(entries.map((entry) => [entry.path.toLowerCase().replace(/^\//, ""), entry]));
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** A cursor at the start of a part, which is refused if it unpacks to more than `limit` bytes. */
  xml(path: string, limit: number = limits.workbookBytes): XmlCursor {
    const { file } = this;
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged(file, "a part of it is missing");
    if (entry.size > limit) throw tooLarge(file, limit);
    const encoding = { "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be" }[latin1(firstBytes(entry.chunks(), 2))];
    return new XmlCursor(file, textPieces(entry.chunks(), encoding, { name: file, options: {}, role: "data" }));
  }

  /** The parts that a part refers to; for the path "", those that the package itself does (ECMA-376, part 2). */
  relationshipsOf(path: string): Relationship[] {
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    const listPath = `${folder}_rels/${path.slice(folder.length)}.rels`;
    const relationships: Relationship[] = [];
    for (const xml = this.has(listPath) ? this.xml(listPath) : undefined; xml?.next(); ) {
      if (xml.name !== RELATIONSHIP || !xml.opens) continue;
      const path = this.resolve(folder, xml.attribute(TARGET) ?? "");
      relationships.push({ id: xml.attribute(ID), type: xml.attribute(TYPE)?.split("/").at(-1), path });
    }
    return relationships;
  }

  private resolve(folder: string, target: string): string {
    const steps: string[] = [];
    for (const step of (/^[/\\]/.test(target) ? target : folder + target).split(/[/\\]/)) {
      if (step === "..") steps.pop();
      else if (step !== "" && step !== ".") steps.push(step);
    }
    const path = steps.join("/");
    return this.has(path) ? path : path.replaceAll("%20", " ");
  }
}
