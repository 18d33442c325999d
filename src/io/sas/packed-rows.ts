// The two ways in which SAS packs a row. Each function fills `row`, and says whether the packed bytes were valid.

const [AT_SIGN, BLANK] = [0x40, 0x20];

/** COMPRESS=CHAR, which shortens runs of one byte. The high half of a command says what to do, and the low how often. */
export function unpackRuns(packed: Uint8Array, row: Uint8Array): boolean {
  let [from, to] = [0, 0];
  while (from < packed.length) {
    const command = packed[from] >> 4;
    let count = packed[from++] & 15;
    if (command === 3) return false;
    if (command < 2 || (command >= 4 && command < 8)) count = 256 * count + packed[from++];
    count += RUN_MINIMUM[command];
    if (!(to + count <= row.length)) return false;
    if (command & 4) {
      const byte = (command & 3) === 0 ? packed[from++] : RUN_BYTE[command & 3];
      while (count-- > 0) row[to++] = byte;
    } else while (count-- > 0) row[to++] = packed[from++];
  }
  return from === packed.length && to === row.length;
}

/** For each command, the length that a count of 0 stands for. */
const RUN_MINIMUM = [64, 4160, 96, 0, 18, 17, 17, 17, 1, 17, 33, 49, 3, 2, 2, 2];
const RUN_BYTE = [0, AT_SIGN, BLANK, 0];

/** COMPRESS=BINARY, which is Ross Data Compression. Each of 16 control bits marks a plain byte or a command. */
export function unpackRoss(packed: Uint8Array, row: Uint8Array): boolean {
  let [from, to, control, mask] = [0, 0, 0, 0];
  while (from < packed.length) {
    mask >>= 1;
    if (mask === 0) {
      control = (packed[from++] << 8) | packed[from++];
      mask = 0x8000;
    }
    if ((control & mask) === 0) {
      row[to++] = packed[from++];
      continue;
    }
    const command = packed[from] >> 4;
    const amount = (packed[from++] & 15) + (command === 0 ? 0 : 16 * packed[from++]);
    if (command < 2) {
      const byte = packed[from++];
      for (let count = amount + (command === 0 ? 3 : 19); count > 0; count--) row[to++] = byte;
    } else {
      const distance = amount + 3;
      if (distance > to) return false;
      for (let count = command === 2 ? packed[from++] + 16 : command; count > 0; count--, to++)
        row[to] = row[to - distance];
    }
    if (to > row.length) return false;
  }
  return from === packed.length && to === row.length;
}
