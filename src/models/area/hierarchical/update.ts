/** What an area's sample makes of a normal prior for its η. */
export interface Update {
  /** The log of the likelihood's mean under the prior, with the likelihood scaled to a peak of 1. */
  logMean: number;
  mean: number;
  variance: number;
}
