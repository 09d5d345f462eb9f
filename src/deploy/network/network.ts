import type { Clock } from "../../base/clock";
import type { Eip1193 } from "../../chain/transport";

/** What a network's config fixes. "auto" is left out. */
export interface NetworkSettings {
  chainId?: number;
  gas?: bigint;
  gasPrice?: bigint;
  gasMultiplier?: number;
}

/** Accounts that follow from a mnemonic. */
export interface DerivedAccounts {
  mnemonic: string;
  passphrase?: string;
  path: string;
  initialIndex: number;
  count: number;
}

/** A network of the project's config, or a local fork. */
export interface Network {
  name: string;
  /** Whether the chain lives in this process, and ends with it. */
  inProcess: boolean;
  /** Signs for the network's accounts, and prices their transactions by its settings. */
  provider: Eip1193;
  /** Of the node, or of the forked node. It is here only so that it can be kept out of messages. */
  url?: string;
  settings?: NetworkSettings;
  /** The keys in its config, for a task that has to sign transactions itself. */
  accounts?: () => Promise<string[] | DerivedAccounts>;
  /** Times the retries and the waits. Default: the real time. */
  clock?: Clock;
}
