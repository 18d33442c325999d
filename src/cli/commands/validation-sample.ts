import type { Command } from "../command.js";

export const command: Command = {
  groups: {},
  example: "",
  run() {
    throw new Error("This command is not built yet.");
  },
};
