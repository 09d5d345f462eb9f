import type { Provider } from "ethers";
import { ethersRpc } from "../adapters/ethers/rpc";
import * as core from "../core/deploy/cancun";

/** `assertCancun` of the core, for an ethers provider. */
export function assertCancun(provider: Provider): Promise<void> {
  return core.assertCancun(ethersRpc(provider));
}
