// The live auctioneer in a process of its own, so that its processor time and its heap are not the chain's or the bots'.
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { text } from "node:stream/consumers";
import { WebSocket } from "ws";
import { sleep } from "../src/base/clock";
import { signUnchecked } from "../src/core/actions/sign";
import { submitOperation } from "../src/core";
import type { AuctioneerOptions } from "../src/gateway/live";
import { readAuctioneerBooks } from "../src/history";
import { encodeSubmission, METHODS, notificationSchema, TOPIC } from "../src/protocol/gateway-wire";
import { type UserOperation, ZERO_ADDRESS } from "../src/protocol/operations";
import type { MockSolver } from "../src/testing";
import { encodeMockPlan } from "../src/testing/mock-plan";
import { signingAccount } from "../src/adapters/ethers/signing-account";
import { type AnvilFixture, anvilFixture } from "../test/support/anvil-fixture";
import { emptyFolder } from "../test/support/scratch";
import type { Usage } from "./auctioneer-process";
import type { Row } from "./measure";

const DELAY_MS = 50;
const CALL = { to: "0x00000000000000000000000000000000000000c0" };
const ROOMY = { gasBudgetPerHour: "1000 ether", userShare: 1, ratePerUser: 1_000_000, ratePerAddress: 1_000_000 };

/** A chain with a module, and an auctioneer for it. */
interface Setup extends AnvilFixture {
  operation(): Promise<UserOperation>;
  url: string;
  httpUrl: string;
  books: string;
  usage(heap?: boolean): Promise<Usage>;
}

/** Round trips and processor time for one auction, on a chain that prices gas as Base does. */
export async function auctioneerRows(): Promise<Row[]> {
  const chain = await anvilFixture({ like: "base" });
  const node = await slowNode(chain.rpcUrl);
  const setup = await startSetup(chain, node.url, { limits: { keptResults: 100 } });
  const solvers = await mockSolvers(chain, 16);
  const auctionMs = 2_000;
  let bidders = 0;
  await Promise.all(solvers.map((solver, index) => bid(setup, solver, () => index < bidders)));

  async function run(count: number, rounds: number): Promise<{ trips: number; cpuMs: number }> {
    bidders = count;
    const samples: { trips: number; cpuMs: number }[] = [];
    while (samples.length < rounds) {
      const [userOp, before] = [await setup.operation(), await setup.usage()];
      node.requests.length = 0;
      const request = { userOp, chainId: 31_337, auctionDurationInMillis: auctionMs, maxSolutions: 16 };
      await submitOperation(setup.httpUrl, request);
      samples.push({ trips: roundTrips(node.requests), cpuMs: (await setup.usage()).cpuMs - before.cpuMs });
    }
    const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];
    return {
      trips: median(samples.map(({ trips }) => trips)),
      cpuMs: median(samples.slice(rounds / 3).map(({ cpuMs }) => cpuMs)),
    };
  }

  const [one, sixteen] = [await run(1, 6), await run(16, 15)];
  const sent: number[] = [];
  for await (const entry of readAuctioneerBooks(setup.books))
    if (entry.type === "auction") sent.push(entry.bids.filter(({ status }) => status !== "dropped").length);
  if (sent.at(-1) !== 16)
    throw new Error(`The last metacall had ${sent.at(-1)} bids, not 16. The machine is too loaded.`);
  await setup.stop();
  const target = { max: 3 };
  return [
    { figure: "Close to broadcast, 1 bid", unit: "round trips", value: one.trips, target },
    { figure: "Close to broadcast, 16 bids", unit: "round trips", value: sixteen.trips, target },
    { figure: "Processor time for an auction of 16 bids", unit: "ms", value: sixteen.cpuMs, target: { max: 100 } },
  ];
}

/** 1,000 auctions, 50 at once, announced to 100 connections, of which two bid in each. */
export async function auctioneerLoadRows(): Promise<Row[]> {
  const [total, atOnce] = [1_000, 50];
  const chain = await anvilFixture({ like: "base" });
  const setup = await startSetup(chain, chain.rpcUrl, { limits: { keptResults: 100 } });
  const solvers = await mockSolvers(chain, 100);
  await Promise.all(solvers.map((solver, index) => bid(setup, solver, (seen) => seen % atOnce === index % atOnce)));
  const firstBlock = await chain.provider.getBlockNumber();
  const hashes: string[] = [];

  async function runUntil(count: number): Promise<number> {
    let started = hashes.length;
    const work = async (): Promise<void> => {
      while (started++ < count) {
        const request = { userOp: await setup.operation(), chainId: 31_337, auctionDurationInMillis: 1_000 };
        hashes.push((await submitOperation(setup.httpUrl, request)).transactionHash);
      }
    };
    await Promise.all(Array.from({ length: atOnce }, work));
    return (await setup.usage(true)).heap;
  }

  const [early, late] = [await runUntil(total / 4), await runUntil(total)];
  const mined = new Set<string>();
  for (let block = await chain.provider.getBlockNumber(); block > firstBlock; block--) {
    for (const hash of (await chain.provider.getBlock(block))!.transactions) mined.add(hash);
  }
  let unsolved = 0;
  for await (const entry of readAuctioneerBooks(setup.books))
    if (entry.type === "auction" && entry.status !== "won") unsolved++;
  await setup.stop();
  const found = new Set(hashes.filter((hash) => mined.has(hash))).size;
  const baseline = { name: "after 250", value: early };
  return [
    { figure: "Of 1,000 auctions, lost", unit: "auctions", value: total - found, target: { max: 0 } },
    { figure: "  sent twice", unit: "auctions", value: mined.size - found, target: { max: 0 } },
    { figure: "  with no winner", unit: "auctions", value: unsolved },
    { figure: "Live heap after them", unit: "MB", value: late, baseline, target: { times: 1.05 } },
  ];
}

async function mockSolvers({ atlas }: AnvilFixture, count: number): Promise<MockSolver[]> {
  const solvers: MockSolver[] = [];
  while (solvers.length < count) solvers.push(await atlas.mockSolver());
  return solvers;
}

async function startSetup(chain: AnvilFixture, rpc: string, changes: Partial<AuctioneerOptions>): Promise<Setup> {
  const { atlas, provider } = chain;
  const module = await atlas.mockModule();
  const { Mnemonic, HDNodeWallet, Wallet } = await import("ethers");
  const phrase = Mnemonic.fromPhrase("test test test test test test test test test test test junk");
  const keyOf = (index: number): string => HDNodeWallet.fromMnemonic(phrase, `m/44'/60'/0'/0/${index}`).privateKey;
  const [journal, books] = ["journal", "books"].map((name) => path.join(emptyFolder(), `${name}.jsonl`));
  const options: AuctioneerOptions = {
    ...{ rpc, modules: [await module.getAddress()], sorter: atlas.addresses.sorter, port: 0, journal, books },
    ...{ auctioneer: keyOf(0), bundlers: [6, 7, 8, 9].map(keyOf), policy: { ...ROOMY, maxDeadlineBlocks: 10_000 } },
    ...changes,
  };
  const child: ChildProcess = fork(path.join(__dirname, "auctioneer-process.ts"), {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const ask = async <Answer>(message: object): Promise<Answer> => (
    child.send(message),
    ((await once(child, "message")) as [Answer])[0]
  );
  const urls = await ask<{ url: string; httpUrl: string }>(options);

  const user = Wallet.createRandom();
  const deadline = (await provider.getBlockNumber()) + 5_000;
  const model = await atlas.client.buildUserOperation({
    from: user,
    module,
    call: CALL,
    deadline,
    gas: 100_000,
    maxFeePerGas: 10n ** 10n,
  });
  const signer = await signingAccount(user);
  let nonce = 1n;
  return {
    ...{ ...chain, ...urls, books },
    operation: () => signUnchecked(atlas.client, "UserOperation", { ...model, nonce: nonce++ }, signer),
    usage: (heap) => ask({ heap }),
    stop: () => (child.kill(), chain.stop()),
  };
}

/** Connects a solver, which bids in the auctions for whose number `wants` is true. */
async function bid({ atlas, url }: Setup, solver: MockSolver, wants: (seen: number) => boolean): Promise<void> {
  const socket = new WebSocket(url);
  const send = (method: string, param: unknown): void =>
    socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: [param] }));
  const signer = await signingAccount(solver.owner);
  const data = await encodeMockPlan({ bidAmount: 1n, options: {} }, false);
  const own = {
    from: signer.address,
    solver: solver.address,
    value: 0n,
    gas: 200_000n,
    bidToken: ZERO_ADDRESS,
    bidAmount: 1n,
    data,
    signature: "0x",
  };
  let seen = 0;
  await once(socket, "open");
  send(METHODS.subscribe, TOPIC);
  await once(socket, "message");
  socket.on("message", (message: Buffer) => {
    if (!message.includes(METHODS.notification) || !wants(seen++)) return;
    const { result } = notificationSchema.parse((JSON.parse(message.toString()) as { params: unknown }).params);
    const { to, control, userOpHash, deadline, maxFeePerGas } = result.partial_user_operation;
    void signUnchecked(
      atlas.client,
      "SolverOperation",
      { ...own, to, control, userOpHash, deadline, maxFeePerGas },
      signer,
    ).then((solverOp) => send(METHODS.submit, encodeSubmission(result.auction_id, solverOp)));
  });
}

/** One HTTP request to the node. */
interface Request {
  start: number;
  end: number;
  body: string;
}

/** The node with a delay on each request, and the times of those requests. */
async function slowNode(upstream: string): Promise<{ url: string; requests: Request[] }> {
  const requests: Request[] = [];
  const server = createServer((request, response) => {
    const start = performance.now();
    void text(request).then(async (body) => {
      const entry = { start, end: Infinity, body };
      requests.push(entry);
      const headers = { "content-type": "application/json" };
      const [answer] = await Promise.all([
        fetch(upstream, { method: "POST", headers, body }).then((each) => each.text()),
        sleep(DELAY_MS),
      ]);
      entry.end = performance.now();
      response.writeHead(200, headers).end(answer);
    });
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

/** The longest chain of requests, each begun after the last was answered, from the close up to and with the send. */
function roundTrips(requests: Request[]): number {
  const depths = new Map<Request, number>();
  // The bundler's nonce is asked for at the moment of the close. Requests that are then under way count too.
  const closedAt = requests.find(({ body }) => body.includes("eth_getTransactionCount"))!.start;
  for (const request of requests.filter(({ end }) => end > closedAt)) {
    const before = [...depths].filter(([{ end }]) => end <= request.start).map(([, depth]) => depth);
    depths.set(request, Math.max(0, ...before) + 1);
    if (request.body.includes("eth_sendRawTransaction")) return depths.get(request)!;
  }
  throw new Error("Nothing was sent.");
}
