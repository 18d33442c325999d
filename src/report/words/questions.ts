/** The question that each computing command answers. */
export const QUESTIONS = {
  estimate: "What is the value in each area, and how sure is it?",
  decide: "Where should we act, and with how much money?",
  simulate: "How would each rule fare in a population like ours?",
  plan: "How should the money be split between survey and programme?",
  validate: "Do the estimates survive an independent sample?",
  "validation-sample": "Which areas should that sample cover, and how heavily?",
} as const;
