// A live auctioneer on anvil behind the faulty proxy, with solvers and an app that speak to it over its sockets.
import path from "node:path";
import { hexlify, JsonRpcProvider, toUtf8Bytes, Wallet } from "ethers";
import { type Auctioneer, type AuctioneerOptions, createAuctioneer } from "../../src/gateway/live";
import { type AuctioneerEntry, readAuctioneerBooks } from "../../src/history";
import type { UserOperation } from "../../src/protocol/operations";
import { atlasFixture, type Bid } from "../../src/testing";
import { type Clock, systemClock } from "../../src/base/clock";
import { createRpc } from "../../src/chain/rpc";
import { getTypedData } from "../../src/core";
import { poll } from "../../src/base/retry";
import { inHex, solution, subscribedBot } from "../gateway/bot";
import { startAnvil } from "./anvil";
import { startFaultyProxy } from "./faulty-proxy";
import { emptyFolder } from "./scratch";

/** An auction of this length has no timer, so that no test depends on how fast the machine is. */
const UNTIL_CLOSED_MS = 9_973;

/** A call that does nothing. */
export const CALL = { to: "0x00000000000000000000000000000000000000c0", data: "0x1234" };

/** Waits for something to be so, with no limit that a loaded machine could meet. */
export async function until<Value>(ask: () => Value | Promise<Value>): Promise<NonNullable<Value>> {
  const found = await poll(async () => (await ask()) || undefined, { timeoutMs: 120_000, maxMs: 50 });
  if (found === undefined) throw new Error(`It never came true: ${ask}`);
  return found;
}

/** The parameter of `atlas_auction`, as FastLane's SDK writes it. */
export function auctionParam(userOp: object, { hints = [] as unknown, chainId = "0x7a69", ...options } = {}) {
  const inner = JSON.stringify({ chainId, userOperation: inHex(userOp), hints });
  return { userOperationWithHints: hexlify(toUtf8Bytes(inner)), ...options };
}

export type LiveChain = Awaited<ReturnType<typeof startLiveChain>>;

/** Starts anvil with Atlas, a module and three solvers. Account 0 is the signatory, and 8 and 9 are the bundlers. */
export async function startLiveChain(
  runtime: Parameters<typeof atlasFixture>[1] = { release: "1.6.4" },
  clock = systemClock,
) {
  const anvil = await startAnvil();
  const direct = new JsonRpcProvider(anvil.url, 31_337, {
    cacheTimeout: -1,
    staticNetwork: true,
    batchMaxCount: 1,
    pollingInterval: 10,
  });
  const atlas = await atlasFixture({ provider: direct, getSigners: () => direct.listAccounts() }, runtime);
  const module = await atlas.mockModule();
  const solvers = [await atlas.mockSolver(), await atlas.mockSolver(), await atlas.mockSolver()];
  const proxy = await startFaultyProxy(anvil.url, { clock });
  const running: Auctioneer[] = [];
  const user = Wallet.createRandom();
  let nonce = 1n;

  /** A signed operation with a nonce of its own. */
  async function operation({
    signer = user,
    module: control = module,
    call = CALL,
    ...changes
  }: Record<string, never> | object = {}) {
    const deadline = (await direct.getBlockNumber()) + 100;
    const request = { from: signer, module: control, call, nonce: nonce++, deadline, gas: 200_000 };
    const built = await atlas.client.buildUserOperation(request);
    const userOp = { ...built, ...changes };
    const { domain, types, message } = getTypedData(atlas.client.domain, userOp);
    const { UserOperation } = types;
    return {
      ...userOp,
      signature: await signer.signTypedData(domain, { UserOperation }, message),
      ...changes,
    } as UserOperation;
  }

  async function start(options: Partial<AuctioneerOptions> = {}, time = clock) {
    const events: { event: string; [field: string]: unknown }[] = [];
    const journal = (options.journal as string) ?? path.join(emptyFolder(), "journal.jsonl");
    const timers: (() => void)[] = [];
    const setTimer: Clock["setTimer"] = (ms, callback) =>
      ms === UNTIL_CLOSED_MS ? (timers.push(callback), () => {}) : time.setTimer(ms, callback);
    const rpc = createRpc(proxy.url, { clock: { now: () => time.now(), setTimer }, timeoutMs: 3_000_000 });
    const auctioneer = await createAuctioneer({
      ...{ rpc: rpc as never, modules: [module.target as string], sorter: atlas.addresses.sorter, port: 0, journal },
      ...{ auctioneer: anvil.wallet(0).privateKey, bundlers: [8, 9].map((index) => anvil.wallet(index).privateKey) },
      ...{ log: (record) => void events.push(record), drainMs: 0, drainOnSigterm: false },
      ...options,
      policy: { auctionMs: 1, ...options.policy },
    });
    running.push(auctioneer);

    async function post(method: string, param: unknown, headers = {}) {
      const body = JSON.stringify({ method, params: [param], id: 1, jsonrpc: "2.0" });
      return JSON.parse(await (await fetch(auctioneer.httpUrl, { method: "POST", body, headers })).text());
    }
    const submit = (userOp: object, request = {}, headers = {}) =>
      post("atlas_auction", auctionParam(userOp, { enableBundling: true, ...request }), headers);

    /** Submits an operation and makes these bids. Its auction closes then, or with `stayOpen` at `close()`. */
    async function open(
      userOp: UserOperation,
      offers: (Bid | [Bid, object])[],
      { stayOpen = false, ...request } = {},
      inverted = false,
    ) {
      const bot = await subscribedBot(auctioneer.url);
      const answer = submit(userOp, { auctionDurationInMillis: UNTIL_CLOSED_MS, ...request });
      let notice;
      const refused = answer.then(({ error }) => notice ?? Promise.reject(new Error(error?.message)));
      do notice = await Promise.race([bot.notice(), refused]);
      while (notice.partial_user_operation.userOpHash !== atlas.client.hashUserOperation(userOp));
      const close = timers.shift()!;
      for (const [bid, changes] of offers.map((offer) => [offer].flat() as [Bid, object?])) {
        await bot.submit(await solution(atlas, notice, bid, changes, inverted));
      }
      if (!stayOpen) close();
      return { answer, notice, bot, close };
    }

    async function books() {
      const entries: AuctioneerEntry[] = [];
      for await (const entry of readAuctioneerBooks(journal.replace("journal", "books"))) entries.push(entry);
      return entries;
    }

    /** Runs an auction to its end, and gives its answer, its entry in the books and what became of each bid. */
    async function auction(...args: Parameters<typeof open>) {
      const { answer, notice, bot } = await open(...args);
      const reply = await answer;
      const entry = (await books()).find(
        (each) => each.type === "auction" && each.auctionId === notice.auction_id,
      ) as Extract<AuctioneerEntry, { type: "auction" }>;
      return { ...reply, notice, bot, entry, bids: entry.bids.map(({ status, code }) => code ?? status) };
    }
    const status = async (userOp: UserOperation) =>
      (await post("atlas_getOperation", { userOpHash: atlas.client.hashUserOperation(userOp) })).result;
    return { ...auctioneer, events, journal, post, submit, open, auction, books, status };
  }

  return {
    ...{ anvil, direct, atlas, module, solvers, proxy, user, operation, start },
    /** Holds transactions in the pool, or mines them and goes on mining each at once. */
    async mining(on: boolean) {
      await direct.send("evm_setAutomine", [on]);
      if (on) await direct.send("evm_mine", []);
    },
    /** Closes the auctioneers of a test, and takes away the proxy's faults. */
    async reset() {
      await Promise.all(running.splice(0).map((auctioneer) => auctioneer.close()));
      await direct.send("evm_setAutomine", [true]);
      for (const trait of Object.keys(proxy.traits)) delete proxy.traits[trait];
      Object.assign(proxy, { intercept: undefined, failureRate: 0, refuses: () => false }).reset();
    },
    async stop() {
      proxy.stop();
      direct.destroy();
      await anvil.stop();
    },
  };
}
