/** Each step imports only from the steps before it. */
const steps = [
  "numerics",
  "messages",
  "io",
  "survey",
  "predictive",
  "models",
  "policy",
  "options",
  "analysis",
  "validation",
  "simulation",
  "planning",
  "api",
  "report",
];
const shells = ["cli", "app"];

const oneWay = [...steps, ...shells].map((folder, place) => ({
  name: `${folder}-imports-only-earlier-steps`,
  severity: "error",
  from: { path: `^src/${folder}/` },
  to: {
    path: `^src/(index\\.ts|(${[...steps.slice(place + 1), ...shells].filter((other) => other !== folder).join("|")})/)`,
  },
}));

module.exports = {
  forbidden: [
    ...oneWay,
    {
      name: "only-the-command-uses-node",
      severity: "error",
      from: { path: "^src/", pathNot: "^src/cli/" },
      to: { dependencyTypes: ["core"] },
    },
    { name: "no-cycles", severity: "error", from: { path: "^src/" }, to: { circular: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
