import type { Clock } from "../base/clock";
import type { Eip1193 } from "../chain/transport";
import type { ForkPoint } from "../chain/fork";
import type { Network } from "../deploy";

/** A node to fork from. */
export interface Remote {
  url: string;
  block?: number;
  httpHeaders?: Record<string, string>;
}

/** A chain's JSON-RPC server, for HTTP and WebSocket, on a loopback port of the system's choice. */
export interface RpcServer {
  port: number;
  close(): Promise<void>;
}

/** A chain in this process. */
export interface SimulatedChain {
  provider: Eip1193;
  /** Serves whatever `provider.request` is at the time of each request. */
  serve(): Promise<RpcServer>;
}

/** All that a Hardhat has to supply for forks and `atlas:node`. */
export interface ChainEngine {
  /** What the config says of Hardhat's own network. */
  configured: { chainId: number; forking?: Remote };
  /** A plain connection to a node, through the user's proxy if there is one. */
  reach(remote: Remote): Eip1193;
  /** Times the retries of `reach`. Default: the real time. */
  clock?: Clock;
  /** A new chain with the settings of Hardhat's own network, except for these. `cache` is a folder for its files. */
  simulate(chainId: number, fork?: { url: string; block: number; cache: string }): Promise<SimulatedChain>;
}

/** A network in this process that other programs can be let into. */
export interface LocalNetwork extends Network, SimulatedChain {
  forked?: ForkPoint;
}

/** A local fork of a remote chain. */
export interface Fork extends LocalNetwork {
  forked: ForkPoint;
  /** What the remote node asks for a unit of gas, above its base fee. */
  tip: bigint;
}
