import { AtlasError } from "../../base/errors";
import type { Rpc } from "../../chain/ports";
import { readModule } from "../../core/actions/module";
import { readSignatories } from "../../core/actions/signatories";
import { findDeployment } from "../../core/connect/connect";
import type { CoreContext } from "../../core/context";
import { readAddress, readWords } from "../../core/read";
import { encodeCall } from "../../protocol/encoding";
import { hasFlag } from "../../protocol/flags";
import type { LiveSettings } from "./options";

/** A module that the auctioneer serves. */
export interface ServedModule {
  address: string;
  context: CoreContext;
  callConfig: number;
  minBid: bigint;
}

/** Finds each listed module's Atlas and flags. */
export async function connectModules(rpc: Rpc, { modules, sorter, policy }: LiveSettings): Promise<ServedModule[]> {
  const sorted = sorter && (await readAddress(rpc, sorter, "ATLAS()"));
  const served = await Promise.all(
    modules.map(async ({ address, minBid = policy.minBid }) => {
      // Modules may belong to different Atlases, and a Sorter serves one.
      const isSorted = !sorted || sorted === (await readAddress(rpc, address, "ATLAS()"));
      const context = { ...(await findDeployment(rpc, { module: address, ...(isSorted && { sorter }) })), rpc };
      return { address, context, minBid, callConfig: (await readModule(context, address)).callConfig };
    }),
  );
  if (!sorter || served.some(({ context }) => context.addresses.sorter === sorter)) return served;
  throw new AtlasError(
    "ADDRESS_MISMATCH",
    `${sorter} is the Sorter of another Atlas.`,
    "Correct sorter, or leave it out.",
  );
}

/** Why Atlas would reject what `auctioneer` signs for a module. Undefined if it would not. */
export async function checkSignatory(module: ServedModule, auctioneer: string): Promise<AtlasError | undefined> {
  const { address, context, callConfig } = module;
  if (hasFlag(callConfig, "unknownAuctioneer") || hasFlag(callConfig, "userAuctioneer")) return undefined;
  if ((await readSignatories(context, address)).includes(auctioneer)) return undefined;
  return new AtlasError(
    "NOT_GOVERNANCE",
    `The auctioneer ${auctioneer} is not a signatory of the module at ${address}.`,
    `Have its governance run: npx hardhat atlas:governance add-signatory ${address} ${auctioneer}`,
  );
}

/** Whether a module has `paused()`, and that is true. */
export async function isPaused({ address, context }: ServedModule): Promise<boolean> {
  const words = await readWords(context.rpc, address, encodeCall("paused()"));
  return words.length === 1 && words[0] === 1n;
}
