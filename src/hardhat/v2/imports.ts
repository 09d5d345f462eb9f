import { AsyncLocalStorage } from "node:async_hooks";
import { TASK_COMPILE_GET_REMAPPINGS } from "hardhat/builtin-tasks/task-names";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { AtlasError } from "../../base/errors";
import { openZeppelinError } from "../openzeppelin";
import { atlasRemappings, contradictsConfig, type Remappings, targetOf } from "../remappings";

const IMPORT_LAST = 'Change the order of the plugins in the Hardhat config, so that "hardhat-atlas" is imported last';

/** Set while the subtask runs without the plugin's part, to learn the remappings of the project and its other plugins. */
const readingOwn = new AsyncLocalStorage<true>();

/** Adds the plugin's remappings to the `earlier` ones. The project's own win, also those that are added after these. */
export async function addRemappings(
  { config, run }: HardhatRuntimeEnvironment,
  earlier: Remappings,
): Promise<Remappings> {
  if (readingOwn.getStore()) return earlier;
  const own = (await readingOwn.run(true, () => run(TASK_COMPILE_GET_REMAPPINGS))) as Remappings;
  return { ...earlier, ...atlasRemappings(config.paths.root, config.atlas, own) };
}

/** Resolves a build's imports, and explains a failure that comes of using Atlas's contracts. */
export async function resolveImports<Graph>(
  { config, run }: HardhatRuntimeEnvironment,
  resolve: () => Promise<Graph>,
): Promise<Graph> {
  const remappings = (await run(TASK_COMPILE_GET_REMAPPINGS)) as Remappings;
  if (contradictsConfig(targetOf(remappings, "@atlas/"), config.atlas)) {
    throw new AtlasError(
      "INVALID_CONFIG",
      `atlas.contracts is ${config.atlas.contracts}, but another plugin's remapping sends @atlas/ to the package's unaudited bases.`,
      `${IMPORT_LAST}, or correct the @atlas/ line in remappings.txt.`,
    );
  }
  try {
    return await resolve();
  } catch (error) {
    const { message, messageArguments = {} } = error as Error & { messageArguments?: Record<string, unknown> };
    throw (
      ambiguous(messageArguments.sourcenames) ??
      dropped(messageArguments.library, remappings) ??
      openZeppelinError(config.paths.root, message) ??
      error
    );
  }
}

function ambiguous(names: unknown): AtlasError | undefined {
  if (typeof names !== "string" || !/'(@|hardhat-)?atlas\//.test(names)) return undefined;
  return new AtlasError(
    "AMBIGUOUS_IMPORT",
    `One file is imported as both ${names}, and Hardhat 2 allows one spelling in a project.`,
    "Import each file one way. The presets use @atlas/ for the bases, and hardhat-atlas/contracts/kit/ for the kit.",
  );
}

function dropped(library: unknown, remappings: Remappings): AtlasError | undefined {
  const prefix = typeof library === "string" ? /^@?atlas(?=\/|$)/.exec(library)?.[0] : undefined;
  if (prefix === undefined || targetOf(remappings, `${prefix}/`) !== undefined) return undefined;
  return new AtlasError(
    "INVALID_CONFIG",
    `Another plugin dropped hardhat-atlas's ${prefix}/ remapping, as hardhat-foundry does when it is imported later.`,
    `${IMPORT_LAST}, or add ${prefix}/=node_modules/hardhat-atlas/contracts/ to remappings.txt.`,
  );
}
