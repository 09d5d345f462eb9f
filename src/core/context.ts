import type { Rpc } from "../chain/ports";
import type { AtlasAddresses } from "../protocol/address-book";
import type { AtlasDomain } from "../protocol/hashes";
import type { Release } from "../protocol/releases";

/** The facts about a deployment that never change. */
export interface Deployment<Addresses extends AtlasAddresses = AtlasAddresses> {
  readonly addresses: Addresses;
  readonly domain: AtlasDomain;
  /** The release that this Atlas behaves as, whatever the version in its domain says. */
  readonly release: Release;
  /** @internal True if `deployAtlas` made this Atlas, and no release was named. */
  readonly releaseIsDefault?: boolean;
  /** The contract that prices calldata on a rollup, or the zero address. */
  readonly l2GasCalculator: string;
}

/** What every action works on: a deployment, and its chain. Each adapter's client is one. */
export interface CoreContext<Addresses extends AtlasAddresses = AtlasAddresses> extends Deployment<Addresses> {
  /** @internal */
  readonly rpc: Rpc;
}

/** The part of a context that building a user operation needs. */
export interface BuildContext {
  /** @internal */
  readonly rpc: Rpc;
  readonly addresses: Pick<AtlasAddresses, "atlas" | "verification">;
  /** Those who share this object share their reserved nonces. */
  readonly domain: Pick<AtlasDomain, "chainId">;
}
