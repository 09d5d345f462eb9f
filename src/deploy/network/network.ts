import type { Eip1193Provider } from "ethers";

/** A network of the project's config, or a local fork. */
export interface Network {
  name: string;
  /** Whether the chain lives in this process, and ends with it. */
  inProcess: boolean;
  /** Signs for the network's accounts and applies its gas settings. */
  provider: Eip1193Provider;
  /** Of the node, or of the forked node. It is here only so that it can be kept out of messages. */
  url?: string;
  /** What the config fixes for it, which a rehearsal follows. "auto" is left out. */
  settings?: { chainId?: number; gas?: bigint; gasPrice?: bigint; gasMultiplier?: number };
}
