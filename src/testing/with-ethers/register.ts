import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { atlasMatchers } from "./matchers";

interface Chai {
  use(plugin: typeof atlasMatchers): unknown;
}

// TypeScript would turn import() into require(), which under Hardhat 3 loads a second copy of an ESM chai.
// eslint-disable-next-line @typescript-eslint/no-implied-eval
const nativeImport = new Function("url", "return import(url)") as (url: string) => Promise<Chai & { default?: Chai }>;
let registered: Promise<void> | undefined;

/** Adds the matchers to the project's chai, once. A project with no chai can still assert on results by itself. */
export function registerMatchers(): Promise<void> {
  return (registered ??= register());
}

async function register(): Promise<void> {
  // In a monorepo the project's chai need not be the one that is nearest to this package.
  for (const file of new Set([path.join(process.cwd(), "package.json"), __filename].flatMap(findChai))) {
    const chai = await nativeImport(pathToFileURL(file).href);
    (chai.default ?? chai).use(atlasMatchers);
  }
}

function findChai(from: string): string[] {
  try {
    return [createRequire(from).resolve("chai")];
  } catch {
    return [];
  }
}
