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
  cat >use.ts <<'PROGRAM'
import { AreawiseError, type DecideResult, decide } from "areawise";

const rows = [{ id: "a", yes: 30, n: 50 }, { id: "b", yes: 2, n: 60 }, { id: "c", yes: 5, n: 70 }];
const result: DecideResult = decide(rows, { area: "id", count: "yes", size: "n", threshold: "25%", penalty: 10 });
if (result.areas.map(({ action }) => action).join() !== "intervene,none,none") throw new Error("Wrong actions.");
try {
  // @ts-expect-error: the types know the methods.
  decide(rows, { area: "id", method: "guess" });
  throw new Error("A bad option was taken.");
} catch (error) {
  if (!(error instanceof AreawiseError)) throw error;
}
PROGRAM
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --lib es2022 use.ts
  node use.js
  echo "Installed and used: $source"
done
