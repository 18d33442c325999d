// Writes docs/options.md and docs/library.md from the declarations in the source.
import { writeFileSync } from "node:fs";
import { libraryPage, readLibrary } from "./reference/library.js";
import { optionsPage } from "./reference/options.js";

writeFileSync("docs/options.md", await optionsPage());
writeFileSync("docs/library.md", libraryPage(readLibrary()));
