// A bundler cannot drop unused code from CommonJS, so the entry points that pages load are also built as ES modules.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

const root = path.join(import.meta.dirname, "..");
const [SOURCE, OUT] = [path.join(root, "src"), path.join(root, "dist", "browser")];
const RELATIVE_IMPORT = /(?<=from "|import\(")\.[^"]*(?=")/g;
const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022, removeComments: true };

/** The entry points that have a `browser` condition in package.json. */
export const BROWSER_ENTRIES = ["core", "sdk", "viem"];

/** Writes dist/browser/ENTRY/index.js, and every module that it reaches. */
export function writeBrowserBuild(entry) {
  mkdirSync(OUT, { recursive: true });
  writeFileSync(path.join(OUT, "package.json"), '{ "type": "module", "sideEffects": false }\n');
  const stems = new Set([path.join(entry, "index")]);
  for (const stem of stems) {
    for (const [specifier] of compile(stem).matchAll(RELATIVE_IMPORT)) {
      stems.add(path.join(path.dirname(stem), specifier.replace(/\.js$/, "")));
    }
  }
}

function compile(stem) {
  const [source, out] = [path.join(SOURCE, `${stem}.ts`), path.join(OUT, `${stem}.js`)];
  if (existsSync(out) && statSync(out).mtimeMs > statSync(source).mtimeMs) return readFileSync(out, "utf8");
  const { outputText } = ts.transpileModule(readFileSync(source, "utf8"), { compilerOptions });
  const text = outputText.replace(RELATIVE_IMPORT, "$&.js");
  mkdirSync(path.dirname(out), { recursive: true });
  writeFileSync(out, text);
  return text;
}
