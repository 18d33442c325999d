#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from a git URL, and uses it as a user would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cd "$root"
npm pack --silent --pack-destination "$work" >/dev/null
npx publint --strict "$work"/areawise-*.tgz

npm install --silent --global --prefix "$work/global" .
"$work/global/bin/areawise" --version

for source in "$work"/areawise-*.tgz "git+file://$root"; do
  project=$(mktemp -d -p "$work")
  cd "$project"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --silent --no-audit --no-fund "$source"
  test "$(ls node_modules)" = areawise
  npx --no-install areawise demo --out report.html --out decisions.xlsx 2>/dev/null | grep '^Intervene in'
  test -s report.html
  echo "Installed and used: $source"
done

# The library, in each kind of TypeScript project.
cat >use.ts <<'PROGRAM'
import { AreawiseError, type DecideResult, decide, readTable } from "areawise";

readTable("id,yes,n\na,30,50\nb,2,60\nc,5,70\n").then((table) => {
  const counts = { area: "id", count: "yes", size: "n" };
  const result: DecideResult = decide(table, { ...counts, threshold: "25%", penalty: [5, 10] });
  if (result.areas.map(({ action }) => action).join() !== "intervene,none,none") throw new Error("Wrong actions.");
  try {
    // @ts-expect-error: the types know that a decision needs a threshold.
    decide(table, { ...counts, penalty: 10 });
    throw new Error("A decision was made without a threshold.");
  } catch (error) {
    if (!(error instanceof AreawiseError)) throw error;
  }
});
PROGRAM
while read -r type module resolution; do
  echo "{ \"private\": true, \"type\": \"$type\" }" >package.json
  "$root/node_modules/.bin/tsc" --strict --target es2022 --lib es2022 --module "$module" --moduleResolution "$resolution" use.ts
  node --no-experimental-require-module use.js
  if [ "$resolution" = bundler ]; then
    "$root/node_modules/.bin/esbuild" use.js --bundle --log-level=warning --outfile=bundled.js
    node bundled.js
  fi
  echo "Compiled and ran: a $type project with $resolution resolution"
done <<'PROJECTS'
module node16 node16
commonjs node16 node16
module esnext bundler
commonjs commonjs bundler
PROJECTS
