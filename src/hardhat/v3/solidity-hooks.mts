import { existsSync } from "node:fs";
import path from "node:path";
import type { SolidityHooks } from "hardhat/types/hooks";
import { findNpmSolc } from "../npm-solc.js";
import { openZeppelinError } from "../openzeppelin.js";
import { atlasRemappings, type Remappings } from "../remappings.js";
import { withoutSettledWarnings } from "../warnings.js";
import { MISSING_COMPILER } from "./config-hooks.mjs";
import { withPluginErrors } from "./errors.mjs";

/** Adds the `@atlas/` imports, and explains a build that cannot work. */
export default function solidityHooks(): Promise<Partial<SolidityHooks>> {
  return Promise.resolve({
    readNpmPackageRemappings: (context, name, version, folder, next) =>
      withPluginErrors(async () => {
        const { paths, atlas } = context.config;
        const theirs = await next(context, name, version, folder);
        if (folder !== paths.root) return theirs;
        const own = parseRemappings(theirs.filter(({ source }) => path.dirname(source) === folder));
        const remappings = Object.entries(atlasRemappings(folder, atlas, own)).map(([prefix, target]) => {
          const isPath = target.includes("node_modules/") || existsSync(path.join(folder, target));
          return `${prefix}=${isPath ? "" : "node_modules/"}${target}`;
        });
        // The first of two equal prefixes wins, and ours repeat one of the project's only to overrule it.
        return [{ remappings, source: path.join(folder, "package.json") }, ...theirs];
      }),

    build: (context, roots, options, next) =>
      withPluginErrors(async () => {
        const { paths, solidity } = context.config;
        const { compilers = [], overrides = {} } = solidity.profiles[options?.buildProfile ?? "default"] ?? {};
        const missing = [...compilers, ...Object.values(overrides)].find(
          (compiler) => compiler.path === MISSING_COMPILER,
        );
        if (missing && roots.length > 0) findNpmSolc(paths.root, missing.version);
        try {
          return await next(context, roots, options);
        } catch (error) {
          throw openZeppelinError(paths.root, (error as Error).message) ?? error;
        }
      }),

    async getCompilationJobErrors(context, job, raw, next) {
      const output = { ...raw, errors: raw.errors && withoutSettledWarnings(raw.errors) };
      if (!output.errors?.some(({ severity }) => severity === "error")) return next(context, job, output);
      const { withHints } = await import("../../check/hints/index.js");
      // What `next` returns has lost the offsets that a hint needs.
      return next(context, job, { ...output, errors: withHints(output.errors, (await job.getSolcInput()).sources) });
    },
  });
}

/** The remappings that hold for the whole project, as Hardhat 3 reads them: with final slashes, and the first winning. */
function parseRemappings(files: { remappings: string[] }[]): Remappings {
  const lines = files.flatMap(({ remappings }) => remappings).map((line) => /^:?([^:=]+?)\/?=(.+?)\/?$/.exec(line));
  return Object.fromEntries(lines.toReversed().flatMap((parts) => (parts ? [[`${parts[1]}/`, `${parts[2]}/`]] : [])));
}
