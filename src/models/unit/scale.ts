/** The scale of a unit-level model: t = ((y + shift)^power − 1)/power, the log at power 0, and y + shift at power 1. */
export interface Scale {
  power: number;
  shift: number;
}

export function toScale({ power, shift }: Scale, value: number): number {
  if (power === 1) return value + shift;
  const log = Math.log(value + shift);
  return power === 0 ? log : Math.expm1(power * log) / power;
}

/** A t that lies below every transformed value gives the least value that the scale allows. */
export function fromScale({ power, shift }: Scale, t: number): number {
  if (power === 1) return t - shift;
  if (power === 0) return Math.exp(t) - shift;
  if (power * t <= -1) return -shift;
  return (power === 0.5 ? (1 + t / 2) ** 2 : Math.exp(Math.log1p(power * t) / power)) - shift;
}

/** Where a line lies on the scale. One below every possible value is at -Infinity. */
export function lineOnScale(scale: Scale, line: number): number {
  return scale.power !== 1 && line + scale.shift <= 0 ? -Infinity : toScale(scale, line);
}

/** The log of the transformation's Jacobian, which makes likelihoods on different scales comparable. */
export function logJacobian({ power, shift }: Scale, values: Float64Array): number {
  return power === 1 ? 0 : (power - 1) * values.reduce((total, value) => total + Math.log(value + shift), 0);
}
