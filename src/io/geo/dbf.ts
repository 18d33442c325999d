import { unsignedAt } from "../bytes/byte-reader.js";
import { CellDecoder, encodingNamed } from "../bytes/encoding.js";
import { latin1 } from "../bytes/source.js";
import { damaged } from "../faults.js";
import { paddedText } from "../table/labelled.js";

const DESCRIPTOR_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;
const LANGUAGE_DRIVER_AT = 29;

/** The language drivers that stand for each code page. A file that names none of them is taken as Windows-1252. */
const DRIVERS: Record<number, number[]> = {
  437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  857: [0x6b, 0x88],
  860: [0x24],
  865: [0x08, 0x17, 0x66],
  866: [0x26, 0x65],
  874: [0x50, 0x7c],
  932: [0x13, 0x7b],
  936: [0x4d, 0x7a],
  949: [0x4e, 0x79],
  950: [0x4f, 0x78],
  1250: [0xc8],
  1251: [0xc9],
  1253: [0xcb],
  1254: [0xca],
  1255: [0x7d],
  1256: [0x7e],
  1257: [0xcc],
};

/** The characters from 0x80 on of the DOS code pages, which TextDecoder lacks. */
const DOS_CHARACTERS: Record<string, string> = {
  437: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
  850: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0",
  852: "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0",
  857: "ÇüéâäàåçêëèïîıÄÅÉæÆôöòûùİÖÜø£ØŞşáíóúñÑĞğ¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ºªÊËÈ\ufffdÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµ\ufffd×ÚÛÙìÿ¯´\xad±\ufffd¾¶§÷¸°¨·¹³²■\xa0",
  860: "ÇüéâãàÁçêÊèÍÔìÃÂÉÀÈôõòÚùÌÕÜ¢£Ù₧ÓáíóúñÑªº¿Ò¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
  865: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø₧ƒáíóúñÑªº¿⌐¬½¼¡«¤░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
};

interface Field {
  name: string;
  type: string;
  /** Within a record. */
  start: number;
  width: number;
}

type TextReader = (start: number, width: number) => string;

/** The records of a shapefile's dBASE table, with undefined for a deleted one. `cpg` is the text of its .cpg file. */
export function readDbf(dbf: Uint8Array, cpg: string, name: string): (Record<string, unknown> | undefined)[] {
  const [count, first, recordBytes] = [
    unsignedAt(dbf, 4, 4, true),
    ...[8, 10].map((at) => unsignedAt(dbf, at, 2, true)),
  ];
  const end = first + count * recordBytes;
  if (recordBytes === 0 || !(end <= dbf.length)) throw damaged(name, "its .dbf file is shorter than its header says");
  const text = textReader(dbf, encodingOf(cpg, dbf[LANGUAGE_DRIVER_AT], dbf.subarray(first, end)), name);
  const fields: Field[] = [];
  // A record begins with its mark of deletion. The header may be padded after its list of fields.
  for (let at = DESCRIPTOR_BYTES, start = 1; at + DESCRIPTOR_BYTES <= first; at += DESCRIPTOR_BYTES) {
    if (dbf[at] === END_OF_FIELDS || dbf[at] === 0) break;
    const width = dbf[at + 16];
    fields.push({ name: text(at, 11), type: latin1(dbf, at + 11, at + 12), start, width });
    start += width;
    if (start > recordBytes) throw damaged(name, "the fields of its .dbf file are wider than its records");
  }
  return Array.from({ length: count }, (_, record) => {
    const at = first + record * recordBytes;
    if (dbf[at] === DELETED) return undefined;
    const cell = ({ type, start, width }: Field): unknown =>
      type === "I" ? unsignedAt(dbf, at + start, 4, true) | 0 : typedValue(text(at + start, width), type);
    return Object.fromEntries(fields.map((field) => [field.name, cell(field)]));
  });
}

function typedValue(text: string, type: string): unknown {
  if (type === "L") return /^[yt]/i.test(text) ? true : /^[nf]/i.test(text) ? false : null;
  if (type === "D") return /^(?!0000)\d{8}$/.test(text) ? text.replace(/(....)(..)(..)/, "$1-$2-$3") : null;
  if (type !== "N" && type !== "F") return text;
  const value = Number.parseFloat(text.replace(",", "."));
  // A code with more digits than a double holds stays text.
  if (!Number.isSafeInteger(value) && /^-?\d+(?:\.0*)?$/.test(text)) return text.replace(/\..*/, "");
  return Number.isFinite(value) ? value : null;
}

/** An encoding's name, or the number of a DOS code page. */
function encodingOf(cpg: string, driver: number, records: Uint8Array): string {
  const ofCodePage = (page = ""): string | undefined => (page in DOS_CHARACTERS ? page : encodingNamed(`cp${page}`));
  const declared =
    encodingNamed(cpg.replace(/^(?:iso)?[ -]?8859[ _-]?/i, "iso-8859-")) ?? ofCodePage(/\d+$/.exec(cpg)?.[0]);
  if (declared) return declared;
  // Many programs write UTF-8 under whatever driver they always name. Its fields may end in half a character.
  const text = new TextDecoder().decode(records);
  const faults = text.split("\ufffd").length - 1;
  if (10 * faults <= text.replace(/[\0-\x7f\ufffd]+/g, "").length) return "utf-8";
  return ofCodePage(Object.keys(DRIVERS).find((page) => DRIVERS[Number(page)].includes(driver))) ?? "windows-1252";
}

function textReader(dbf: Uint8Array, encoding: string, name: string): TextReader {
  const dos = DOS_CHARACTERS[encoding];
  if (dos) {
    return (start, width) =>
      latin1(dbf, start, start + width)
        .replace(/\0.*/s, "")
        .replace(/[\x80-\xff]/g, (character) => dos[character.charCodeAt(0) - 0x80])
        .trim();
  }
  const reading = { name, options: {}, role: "data" };
  const [declared, guessing] = [new CellDecoder(reading, encoding), new CellDecoder(reading, undefined)];
  return (start, width) => {
    // One bad byte in a property that may never be used is no reason to refuse a map.
    try {
      return paddedText(declared, dbf, start, width);
    } catch {
      return paddedText(guessing, dbf, start, width);
    }
  };
}
