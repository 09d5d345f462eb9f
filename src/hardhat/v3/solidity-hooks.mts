import { existsSync } from "node:fs";
import path from "node:path";
import type { SolidityHooks } from "hardhat/types/hooks";
import { findNpmSolc } from "../npm-solc.js";
import { openZeppelinMistake } from "../openzeppelin.js";
import { atlasRemappings } from "../remappings.js";
import { withoutSettledWarnings } from "../warnings.js";
import { MISSING_COMPILER } from "./config-hooks.mjs";
import { reportingMistakes } from "./errors.mjs";

/** Adds the `@atlas/` imports, and explains a build that cannot work. */
export default function solidityHooks(): Promise<Partial<SolidityHooks>> {
  return Promise.resolve({
    readNpmPackageRemappings: (context, name, version, folder, next) =>
      reportingMistakes(async () => {
        const { paths, atlas } = context.config;
        const remappings = Object.entries(atlasRemappings(paths.root, atlas)).map(([prefix, target]) =>
          existsSync(path.join(paths.root, target)) ? `${prefix}=${target}` : `${prefix}=node_modules/${target}`,
        );
        // The project's own remappings.txt comes first, and so wins.
        const theirs = await next(context, name, version, folder);
        return folder === paths.root ? [...theirs, { remappings, source: path.join(folder, "package.json") }] : theirs;
      }),

    build: (context, roots, options, next) =>
      reportingMistakes(async () => {
        const { paths, solidity } = context.config;
        const { compilers = [], overrides = {} } = solidity.profiles[options?.buildProfile ?? "default"] ?? {};
        const missing = [...compilers, ...Object.values(overrides)].find(
          (compiler) => compiler.path === MISSING_COMPILER,
        );
        if (missing && roots.length > 0) findNpmSolc(paths.root, missing.version);
        try {
          return await next(context, roots, options);
        } catch (error) {
          throw openZeppelinMistake(paths.root, (error as Error).message) ?? error;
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
