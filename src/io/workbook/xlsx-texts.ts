import { type XmlCursor, xmlName } from "./xml-cursor.js";

const [ITEM, TEXT, PHONETIC_RUN] = ["si", "t", "rPh"].map(xmlName);
const BLOCK_TEXTS = 4096;
/** The first texts are nearly always the ones that repeat, and are kept ready for use. */
const READY_TEXTS = 16 * BLOCK_TEXTS;

/** The text of the element that has just opened: its runs joined, without any guide to their pronunciation. */
export function richText(xml: XmlCursor): string {
  const { name, closes } = xml;
  let text = "";
  while (!closes && xml.nextWithin(name)) {
    if (xml.name === PHONETIC_RUN) xml.skipElement();
    else if (xml.name === TEXT && !xml.opens) text += xml.text();
  }
  return cellText(text);
}

/** Characters that XML forbids are stored as _xHHHH_. */
export function cellText(stored: string): string {
  const character = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  const text = stored.includes("_x") ? stored.replace(/_x([\da-fA-F]{4})_/g, character) : stored;
  return (text.includes("\r") ? text.replaceAll("\r\n", "\n") : text).trim();
}

/** The workbook's list of texts, to which cells refer by number. A long list is kept in joined blocks, to save memory. */
export function readSharedTexts(xml: XmlCursor): (index: number) => string | undefined {
  const ready: string[] = [];
  const blocks: { text: string; ends: Uint32Array }[] = [];
  const waiting: string[] = [];
  const endBlock = (): void => {
    let end = 0;
    const ends = Uint32Array.from(waiting, ({ length }) => (end += length));
    blocks.push({ text: waiting.splice(0).join(""), ends });
  };
  while (xml.next()) {
    if (xml.name !== ITEM) continue;
    (ready.length < READY_TEXTS ? ready : waiting).push(richText(xml));
    if (waiting.length === BLOCK_TEXTS) endBlock();
  }
  endBlock();
  return (index) => {
    if (index < READY_TEXTS) return ready[index];
    const block = blocks[Math.floor((index - READY_TEXTS) / BLOCK_TEXTS)];
    const at = index % BLOCK_TEXTS;
    return block?.ends[at] === undefined
      ? undefined
      : block.text.slice(at > 0 ? block.ends[at - 1] : 0, block.ends[at]);
  };
}
