import type { GatewayChain, GatewayServer } from "../gateway";

/** The gateway that a node is asked to serve. */
export interface NodeGatewayOptions {
  port: number;
  auctionMs?: number;
}

/** A gateway that is listening, and opens no auction until it is given a chain. */
export interface HeldGateway extends GatewayServer {
  settleOn(chain: GatewayChain): void;
}

/** Takes the gateway's port before the chain starts, for the same reason as the node's own. */
export async function holdGateway(options: NodeGatewayOptions, log: (line: string) => void): Promise<HeldGateway> {
  const { startGateway } = await import("../gateway");
  let settleOn!: HeldGateway["settleOn"];
  const { server } = await startGateway(new Promise((resolve) => (settleOn = resolve)), { ...options, log });
  return { ...server, settleOn };
}
