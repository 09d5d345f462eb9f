// Flashbots' JSON-RPC. Each request is signed by a key that stands for the sender's reputation, and holds no funds.
import type { Signer } from "ethers";
import { z } from "zod";
import { toQuantity } from "../../base/bigint";
import { httpUrl, withMethods } from "../../base/options";
import { fetchPost, httpTransport } from "../../chain/http";
import type { Rpc } from "../../chain/ports";
import { getBlockNumber } from "../../chain/reads";
import { createRpc } from "../../chain/rpc";
import { hashText, hashWords } from "../../protocol/encoding";

const RELAY_TIMEOUT_MS = 10_000;

/** Where bundles go. */
export interface BundleRelayOptions {
  /** Signs the requests. Use a key of its own. */
  authSigner: Pick<Signer, "getAddress" | "signMessage">;
  /** Default: Flashbots' relay for Ethereum. */
  relayUrl?: string;
  /** Builders that get the bundle besides Flashbots' own. */
  builders?: string[];
  /** In how many blocks, from the next, a bundle may land. Default: 3. At most 30. */
  blocks?: number;
}

/** The fields of `BundleRelayOptions`, for a schema. */
export const BUNDLE_RELAY_FIELDS = {
  authSigner: withMethods<BundleRelayOptions["authSigner"]>("an ethers signer", "getAddress", "signMessage"),
  relayUrl: httpUrl.default("https://relay.flashbots.net"),
  builders: z.array(z.string().min(1)).optional(),
  blocks: z.int().min(1).max(30).default(3),
};

/** Sends bundles. One that fails or loses is not mined, and costs nothing. */
export class BundleRelay {
  readonly #rpc: Rpc;
  readonly #builders?: string[];
  readonly blocks: number;

  constructor({ authSigner, relayUrl, builders, blocks }: z.output<z.ZodObject<typeof BUNDLE_RELAY_FIELDS>>) {
    // What is signed is the hash as text, with its 0x.
    const post = fetchPost(relayUrl, async (body) => ({
      "x-flashbots-signature": `${await authSigner.getAddress()}:${await authSigner.signMessage(`0x${hashText(body)}`)}`,
    }));
    this.#rpc = createRpc(httpTransport(relayUrl, post, 1), { name: "The relay", timeoutMs: RELAY_TIMEOUT_MS });
    this.#builders = builders;
    this.blocks = blocks;
  }

  /** Queues a signed transaction for the blocks after `head`, alone or behind the event with the hash `after`. */
  async send(
    tx: string,
    { head, after, signal }: { head: number; after?: string; signal?: AbortSignal },
  ): Promise<void> {
    const bundle = {
      version: "v0.1",
      inclusion: { block: toQuantity(head + 1), maxBlock: toQuantity(head + this.blocks) },
      body: [...(after ? [{ hash: after }] : []), { tx, canRevert: false }],
      ...(this.#builders && { privacy: { builders: this.#builders } }),
    };
    await this.#rpc.request("mev_sendBundle", [bundle], { signal });
  }

  /** The relay as the one sender needs it, which makes each transaction a bundle. */
  asNode(chain: Rpc): Rpc {
    const request: Rpc["request"] = async <Answer>(_method: string, [tx]: readonly unknown[] = [], limits = {}) => {
      await this.send(tx as string, { head: await getBlockNumber(chain), ...limits });
      return `0x${hashWords((tx as string).slice(2))}` as Answer;
    };
    return Object.create(this.#rpc, { request: { value: request } }) as Rpc;
  }
}
