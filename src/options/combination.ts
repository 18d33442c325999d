import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";

/** Checks on which options go together, so that none is ever ignored. */
export class Combination<Options extends object> {
  private readonly options: Options;

  constructor(options: Options) {
    this.options = options;
  }

  /** Those of `names` that have a value. A switch that is off counts as not given. */
  given(...names: (keyof Options & string)[]): string[] {
    return names.filter((name) => this.options[name] !== undefined && this.options[name] !== false);
  }

  /** Throws if one of `names` is given without any of `needed`. */
  needs(names: (keyof Options & string)[], needed: (keyof Options & string)[], why = ""): void {
    const [first] = this.given(...names);
    if (first === undefined || this.given(...needed).length > 0) return;
    throw new AreawiseError(
      "missing-option",
      `${mention(first)} needs ${needed.map((key) => mention(key)).join(" or ")}${why && `: ${why}`}.`,
    );
  }

  /** Throws if one of `names` is given together with one of `others`. */
  excludes(names: (keyof Options & string)[], others: (keyof Options & string)[], why: string): void {
    const [first] = this.given(...names);
    const [second] = this.given(...others).filter((name) => name !== first);
    if (first === undefined || second === undefined) return;
    throw new AreawiseError(
      "unsupported-combination",
      `${mention(first)} cannot go with ${mention(second)}: ${why}. Leave one out.`,
    );
  }

  /** Throws if one of `names` is given and `holds` is false. `condition` says in words when they apply. */
  onlyIf(names: (keyof Options & string)[], holds: boolean, condition: string): void {
    const [first] = this.given(...names);
    if (first === undefined || holds) return;
    throw new AreawiseError(
      "unsupported-combination",
      `${mention(first)} applies only ${condition}. Leave it out, or add that.`,
    );
  }
}
