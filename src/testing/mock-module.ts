import { type AddressLike, type Signer, ZeroAddress } from "ethers";
import { type MockModule, MockModule__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { type CallConfigLike, encodeCallConfig, type Flag, hasFlag } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import type { AtlasClient } from "../sdk";
import { toAddress } from "../core/input";
import { assertKnown } from "./bid";
import { deployModule } from "./deploy";

/** The auction that a mock module runs. */
export interface MockModuleOptions {
  /**
   * All the flags that are on. Default: `zeroSolvers`, `reuseUserOp` and `verifyCallChainHash`.
   * `invertBidValue` turns on `requirePreSolver`, where the module sends the bid.
   */
  flags?: CallConfigLike;
  /** Default: the native token. */
  bidToken?: AddressLike;
}

const DEFAULT_FLAGS: Flag[] = ["zeroSolvers", "reuseUserOp", "verifyCallChainHash"];

/** Deploys and enables a module that takes any call and pays the bid to the user. */
export async function mockModule(
  client: AtlasClient,
  governance: Signer,
  options: MockModuleOptions = {},
): Promise<MockModule> {
  assertKnown(Object.keys(options), ["flags", "bidToken"], "an option of mockModule");
  const given = encodeCallConfig(options.flags ?? DEFAULT_FLAGS);
  const flags = given | encodeCallConfig({ requirePreSolver: hasFlag(given, "invertBidValue") });
  assertLegalCallConfig(flags, "A mock module");

  const bidToken = await toAddress(options.bidToken ?? ZeroAddress, "bidToken");
  if (bidToken !== ZeroAddress && (await client.provider.getCode(bidToken)) === "0x") {
    const remedy = "Pass atlas.weth or a token from atlas.deployToken(), or leave it out for the native token.";
    throw new AtlasError("INVALID_ARGUMENT", `There is no token at the bidToken ${bidToken}.`, remedy);
  }
  return deployModule(client, governance, new MockModule__factory(), [flags >>> 0, bidToken]);
}
