import { type Interface, type Result, toBeHex, ZeroAddress, zeroPadValue } from "ethers";
import { ethersRpc } from "../../../adapters/ethers/rpc";
import { AtlasError } from "../../../base/errors";
import { memo } from "../../../base/memo";
import { call } from "../../../chain/call";
import { logRange, tryLogs } from "../../../chain/logs";
import type { Rpc } from "../../../chain/ports";
import { type BlockTag, getBlockNumber, getCode, waitForBlock } from "../../../chain/reads";
import type { RawLog } from "../../../chain/receipts";
import type { Skip } from "../../intent";
import { net } from "../../kit/amounts";
import type { Submitter } from "../../kit/submitter";
import { ERC1271, FEE_CONTROLLER, PERMIT2_NONCES, REACTOR } from "./abi";
import { opensAt, resolve, type Resolved } from "./decay";
import { ecrecover, permitDigest } from "./signatures";
import type { DutchOrder, DutchTerms } from "./types";

/** How far back to look for the event that used a nonce, unless the node takes fewer blocks in one query. */
const LOOKBACK_BLOCKS = 1_000;

/** Reads what the chain says of orders. */
export class Reactors {
  readonly #permit2s = memo<string>(64);

  constructor(readonly submitter: Submitter) {}

  get rpc(): Rpc {
    return ethersRpc(this.submitter.provider);
  }

  /** The Permit2 that a reactor uses. Throws if there is no reactor at that address. */
  permit2Of(reactor: string): Promise<string> {
    return this.#permit2s(reactor, async () => {
      const answer = await this.read(reactor, REACTOR, "permit2");
      if (answer) return answer[0] as string;
      const summary = `${reactor} is no UniswapX reactor on chain ${this.submitter.chainId}.`;
      throw new AtlasError("INVALID_CONFIG", summary, "Correct the venue's reactors, or the submitter's chain.");
    });
  }

  /** The timestamp of a block, by its tag or number. */
  async timestamp(block: BlockTag = "latest"): Promise<bigint> {
    return BigInt((await waitForBlock(this.rpc, block)).timestamp);
  }

  /** Why nobody can fill the order any more, or ever could. */
  async obstacle(order: DutchOrder, timestamp: bigint): Promise<Skip | undefined> {
    if (order.defect) return order.defect;
    const [spent, signed] = await Promise.all([this.spent(order), this.#isSigned(order)]);
    if (spent) return spent;
    // A fill lands in a later block than this one.
    if (timestamp >= order.deadline) return { skip: "expired", detail: `The deadline was ${order.deadline}.` };
    return signed ? undefined : { skip: "bad-signature", detail: `Permit2 would not take it as ${order.swapper}'s.` };
  }

  /** What `filler` would get and pay at that time, or when exclusivity lets it in. */
  async terms(order: DutchOrder, filler: string, now: bigint): Promise<DutchTerms | Skip> {
    const opens = opensAt(order, filler);
    if (opens > now) {
      const exclusive = { skip: "exclusive", detail: `Only ${order.exclusiveFiller} may fill before ${opens}.` };
      return opens < order.deadline ? { ...exclusive, retryAt: wallTime(opens, now) } : exclusive;
    }
    const resolved = resolve(order, filler, now);
    const fees = await this.#fees(order, resolved);
    if (!fees) return { skip: "reverts", detail: "The reactor's fee controller refuses the order." };
    const { chainId } = this.submitter;
    return {
      timestamp: now,
      input: { chainId, token: order.input.token, amount: resolved.input },
      outputs: net([...resolved.outputs, ...fees].map(({ token, amount }) => ({ chainId, token, amount }))),
    };
  }

  /** What became of the order's nonce, if it is used. */
  async spent({ reactor, swapper, nonce, hash }: DutchOrder): Promise<Skip | undefined> {
    const permit2 = await this.permit2Of(reactor);
    const word = nonce >> 8n;
    const bit = 1n << (nonce & 255n);
    const bitmap = await this.read(permit2, PERMIT2_NONCES, "nonceBitmap", swapper, word);
    if (!bitmap || ((bitmap[0] as bigint) & bit) === 0n) return undefined;

    const owner = zeroPadValue(swapper, 32);
    const [fills, invalidations] = await Promise.all([
      this.#logs(reactor, [REACTOR.getEvent("Fill")!.topicHash, null, null, owner]),
      this.#logs(permit2, [PERMIT2_NONCES.getEvent("UnorderedNonceInvalidation")!.topicHash, owner]),
    ]);
    const fill = fills.find(({ data }) => BigInt(data) === nonce);
    if (fill?.topics[1] === hash) return { skip: "already-filled", detail: `0x${fill.topics[2].slice(26)} filled it.` };
    const covers = ({ data }: RawLog): boolean => data.startsWith(toBeHex(word, 32)) && (BigInt(data) & bit) !== 0n;
    return fill || invalidations.some(covers)
      ? { skip: "cancelled", detail: "The swapper has withdrawn its nonce, or given it to another order." }
      : { skip: "nonce-used", detail: "It was filled or cancelled, and the node's recent logs do not tell which." };
  }

  /** The answer of a view function, or nothing if it reverts or answers in another shape. */
  async read(to: string, abi: Interface, name: string, ...args: unknown[]): Promise<Result | undefined> {
    return this.#readAs(this.submitter.address, to, abi, name, args);
  }

  async #readAs(from: string, to: string, abi: Interface, name: string, args: unknown[]): Promise<Result | undefined> {
    const data = abi.encodeFunctionData(name, args);
    const answer = await call(this.rpc, { from, to, data });
    try {
      return answer.reverted ? undefined : abi.decodeFunctionResult(name, answer.data);
    } catch {
      return undefined;
    }
  }

  async #isSigned(order: DutchOrder): Promise<boolean> {
    const { chainId } = this.submitter;
    const permit2 = await this.permit2Of(order.reactor);
    const digest = permitDigest(order, chainId, permit2);
    // Permit2 asks any account that has code, even one that also has a key.
    if ((await getCode(this.rpc, order.swapper)) === "0x") {
      return ecrecover(digest, order.signature) === order.swapper;
    }
    const answer = await this.#readAs(permit2, order.swapper, ERC1271, "isValidSignature", [digest, order.signature]);
    return answer?.[0] === ERC1271.getFunction("isValidSignature")!.selector;
  }

  async #fees(order: DutchOrder, { input, outputs }: Resolved): Promise<Resolved["outputs"] | undefined> {
    const controller = (await this.read(order.reactor, REACTOR, "feeController"))?.[0] as string | undefined;
    if (!controller || controller === ZeroAddress) return [];
    const { token, end } = order.input;
    const resolved = [order, [token, input, end], outputs, order.signature, order.hash];
    const fees = (
      await this.#readAs(order.reactor, controller, FEE_CONTROLLER, "getFeeOutputs", [resolved])
    )?.[0] as unknown;
    return fees ? [...(fees as Resolved["outputs"])] : undefined;
  }

  async #logs(address: string, topics: (string | null)[]): Promise<RawLog[]> {
    const { rpc } = this;
    const latest = await getBlockNumber(rpc);
    for (;;) {
      const from = Math.max(latest - logRange(rpc, LOOKBACK_BLOCKS) + 1, 0);
      // The logs only name the reason, so a node that refuses them stops nothing.
      const logs = await tryLogs(rpc, { address, topics }, from, latest).catch(() => []);
      if (logs) return logs;
    }
  }
}

/** When the chain should reach `timestamp`, by this machine's clock, which need not agree with the chain's. */
export function wallTime(timestamp: bigint, now: bigint): number {
  return Math.min(Date.now() + Number(timestamp - now) * 1_000, Number.MAX_SAFE_INTEGER);
}
