import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";

/** An error about one round's sample says which round it is. */
export function inRoundNamed<Result>(period: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (period === undefined || !(error instanceof AreawiseError)) throw error;
    throw new AreawiseError(error.code, `In the round ${quoted(period)}: ${error.message}`, error.place);
  }
}
