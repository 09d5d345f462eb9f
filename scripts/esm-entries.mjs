// ethers has one set of types for import and another for require, and the two do not fit each other. So an entry point
// that is imported gets declarations of its own, over the same CommonJS code.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { BROWSER_ENTRIES, writeBrowserBuild } from "./browser-build.mjs";

const RELATIVE_IMPORT = /(?<=from "|import\("|import ")\.[^"]*(?=")/g;

/** Writes `index.mjs` beside a built `index.js`, and a `.d.mts` beside every declaration that it reaches. */
export function writeEsmEntry(folder) {
  writeFileSync(path.join(folder, "index.mjs"), 'export * from "./index.js";\n');
  writeDeclarations(path.join(folder, "index"));
  if (BROWSER_ENTRIES.includes(path.basename(folder))) writeBrowserBuild(path.basename(folder));
}

function writeDeclarations(stem) {
  if (existsSync(`${stem}.d.mts`)) return;
  const reached = [];
  const text = readFileSync(`${stem}.d.ts`, "utf8").replace(RELATIVE_IMPORT, (specifier) => {
    const bare = specifier.replace(/\.js$/, "");
    const file = existsSync(`${path.resolve(path.dirname(stem), bare)}.d.ts`) ? bare : `${bare}/index`;
    reached.push(path.resolve(path.dirname(stem), file));
    return `${file}.mjs`;
  });
  writeFileSync(`${stem}.d.mts`, text);
  reached.forEach(writeDeclarations);
}
