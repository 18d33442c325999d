const [PLUS, MINUS, ZERO, NINE, LOWER_E] = [43, 45, 48, 57, 101];

/** Each is exact in a double, and so are 15 digits; the quotient of the two is then correctly rounded. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * A number of up to 19 digits, as Python and JavaScript write them, straight from its bytes. It is the nearest
 * double, as Number() gives, or else NaN: for anything that is not such a number, or too close to call.
 */
export function exactDecimal(bytes: Uint8Array, start: number, end: number, mark: number): number {
  const negative = bytes[start] === MINUS;
  let at = negative ? start + 1 : start;
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  let decimals = -1;
  if (!(bytes[at] >= ZERO && bytes[at] <= NINE)) return Number.NaN;
  for (; at < end; at++) {
    const byte = bytes[at];
    if (byte === mark && decimals < 0) decimals = 0;
    else if (byte < ZERO || byte > NINE) break;
    else {
      if (decimals >= 0) decimals++;
      if (high < 1e14) high = high * 10 + (byte - ZERO);
      else {
        low = low * 10 + (byte - ZERO);
        lowDigits++;
      }
    }
  }
  const power = Math.max(0, decimals) - (at < end ? exponent(bytes, at, end) : 0);
  if (!(power >= 0 && power <= 22 && lowDigits <= 4)) return Number.NaN;

  // The digits are exactly `whole + rest`; the first quotient is then corrected by its exact remainder.
  const shifted = high * POWERS_OF_TEN[lowDigits];
  const whole = shifted + low;
  const rest = productError(high, POWERS_OF_TEN[lowDigits]) + (low - (whole - shifted));
  const divisor = POWERS_OF_TEN[power];
  const quotient = whole / divisor;
  const correction = (whole - quotient * divisor - productError(quotient, divisor) + rest) / divisor;
  const value = quotient + correction * (1 + 1e-12);
  if (value !== quotient + correction * (1 - 1e-12)) return Number.NaN;
  return negative ? -value : value;
}

function exponent(bytes: Uint8Array, start: number, end: number): number {
  const sign = bytes[start + 1];
  let at = sign === PLUS || sign === MINUS ? start + 2 : start + 1;
  if ((bytes[start] | 32) !== LOWER_E || at >= end) return Number.NaN;
  let value = 0;
  for (; at < end; at++) value = bytes[at] >= ZERO && bytes[at] <= NINE ? value * 10 + (bytes[at] - ZERO) : Number.NaN;
  return sign === MINUS ? -value : value;
}

/** What rounding takes from a × b, exactly (Dekker 1971). */
function productError(a: number, b: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function highHalf(value: number): number {
  const spread = value * 134217729;
  return spread - (spread - value);
}
