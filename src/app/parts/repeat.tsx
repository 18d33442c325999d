import type { JSX } from "preact";
import { FORMAT_VERSION } from "../../analysis/version.js";
import type { Report } from "../../report/page/report.js";
import { commandLine } from "../../report/words/command-line.js";
import { declarationsOf } from "../commands.js";
import { download, downloadJson } from "./download.js";
import { Section } from "./layout.js";

/** The command and the configuration that give what is on the screen, and the files that they need. */
export function Repeat({ report, isStale }: { report: Report; isStale?: boolean }): JSX.Element {
  const { result, withheld } = report;
  const { provenance } = result;
  const file = provenance.inputs.find(({ role }) => role === "data")?.name;
  const configuration = { formatVersion: FORMAT_VERSION, file, ...provenance.options };
  const command = commandLine(provenance, declarationsOf(provenance.command), 90);
  return (
    <Section id="repeat" title="The same result again">
      <pre id="command">
        {withheld ? `${command} \\\n  --out report.html --withhold-below ${withheld.below}` : command}
      </pre>
      <div class="buttons">
        <button type="button" disabled={isStale} onClick={() => download("command.txt", [command, "\n"], "text/plain")}>
          Command (text)
        </button>
        <button type="button" disabled={isStale} onClick={() => downloadJson("configuration.json", configuration)}>
          Configuration (JSON)
        </button>
        <span class="help">
          Run it with <code>areawise {provenance.command} --config configuration.json</code>
        </span>
      </div>
      <ul class="files">
        {provenance.inputs.map(({ role, name, sha256 }) => (
          <li key={role + name}>
            {name}
            {sha256 && (
              <>
                , SHA-256 <code>{sha256}</code>
              </>
            )}
          </li>
        ))}
      </ul>
    </Section>
  );
}
