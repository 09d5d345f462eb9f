// The test helpers against Hardhat's own network, in this process.
import type {} from "@nomicfoundation/hardhat-ethers";
import { type Signer, TypedDataEncoder, ZeroAddress } from "ethers";
import { ethers, network } from "hardhat";
import { SIGNED_FIELDS } from "../src/protocol/operations";
import { type AtlasFixture, atlasFixture, type MetacallRequest, type MetacallResult } from "../src/testing";
import { assertWonBy, atlasFixture as viemFixture } from "../src/testing/with-viem";
import { viem } from "../test/support/viem";
import { liveHeap, medians, type Row, timed } from "./measure";

const send = (method: string, ...params: unknown[]): Promise<unknown> => network.provider.send(method, params);

/** A metacall with one solver against the bare transaction, and against the same job in plain ethers. */
export async function metacallRows(): Promise<Row[]> {
  const { atlas, request, owners } = await setUpAuction(1);
  const withViem = await setUpWithViem();
  const sample = await undone(() => won(atlas, request));
  const { from, to, input, gas, gasPrice } = await undone(async () => {
    return (await send("eth_getTransactionByHash", (await won(atlas, request)).hash)) as Record<string, string>;
  });
  const bare = async (): Promise<unknown> =>
    send("eth_getTransactionReceipt", await send("eth_sendTransaction", { from, to, data: input, gas, gasPrice }));
  const requests = await undone(() => requestsOf(() => won(atlas, request)));
  const replay = async (): Promise<void> => {
    // Asking a module that has no longest deadline for it reverts.
    for (const [method, params = []] of requests) await send(method, ...params).catch(() => undefined);
  };
  const times = await medians(300, {
    ours: () => undone(() => timed(() => won(atlas, request))),
    viem: () => undone(() => timed(withViem)),
    bare: () => undone(() => timed(bare)),
    replay: () => undone(() => timed(replay)),
    plain: () => undone(() => timed(() => inPlainEthers(atlas, sample, owners[0]))),
  });
  const baseline = { name: "the signed bytes, sent raw", value: times.bare };
  return [
    { figure: "atlas.metacall, one solver", unit: "ms", value: times.ours, baseline, target: { times: 1.3 } },
    { figure: "the same with the viem fixture", unit: "ms", value: times.viem, baseline, target: { times: 1.3 } },
    { figure: `its ${requests.length} requests alone, replayed`, unit: "ms", value: times.replay, baseline },
    { figure: "the same in plain ethers", unit: "ms", value: times.plain, baseline },
  ];
}

/** A later `atlasFixture` against a snapshot revert. */
export async function fixtureRows(): Promise<Row[]> {
  await atlasFixture(ethers);
  const { ours, revert } = await medians(500, {
    ours: () => timed(() => atlasFixture(ethers)),
    async revert() {
      const snapshot = await send("evm_snapshot");
      await send("evm_mine");
      return timed(() => send("evm_revert", snapshot));
    },
  });
  const baseline = { name: "a snapshot revert", value: revert };
  return [{ figure: "atlasFixture after the first", unit: "ms", value: ours, baseline, target: { times: 2 } }];
}

/** 100 solvers against 10. All fail, so that each takes its turn: a winner behind that many would revert the metacall. */
export async function solverCountRows(): Promise<Row[]> {
  const [few, many] = [await setUpAuction(10, "revert"), await setUpAuction(100, "revert")];
  const time =
    ({ atlas, request }: MeasuredAuction) =>
    (): Promise<number> =>
      undone(() => timed(() => ending("unsolved", atlas, request)));
  const memory =
    ({ atlas, request }: MeasuredAuction) =>
    (): Promise<number> =>
      undone(() => allocated(() => ending("unsolved", atlas, request)));
  const times = await medians(20, { few: time(few), many: time(many) });
  const sizes = await medians(9, { few: memory(few), many: memory(many) });
  const row = (figure: string, unit: Row["unit"], values: typeof times): Row => {
    return {
      figure,
      unit,
      value: values.many,
      baseline: { name: "10 solvers", value: values.few },
      target: { times: 10 },
    };
  };
  return [row("time, 100 solvers", "ms", times), row("memory allocated, 100 solvers", "MB", sizes)];
}

/** 1,000 metacalls on one growing chain against 100. */
export async function suiteRows(): Promise<Row[]> {
  const { atlas, request } = await setUpAuction(1);
  const run = (count: number): Promise<{ time: number; heap: number }> =>
    undone(async () => {
      const time = await timed(async () => {
        for (let sent = 0; sent < count; sent++) await won(atlas, request);
      });
      return { time, heap: liveHeap() };
    });
  await run(300);
  // Ten short runs take as long as a long one, and half come before it, so that a slow period falls on both alike.
  const shorts = [];
  for (let round = 0; round < 5; round++) shorts.push(await run(100));
  const long = await run(1_000);
  for (let round = 0; round < 5; round++) shorts.push(await run(100));
  const short = { time: shorts.reduce((sum, { time }) => sum + time, 0) / shorts.length, heap: shorts[0].heap };
  const row = (figure: string, unit: Row["unit"], key: "time" | "heap", times: number): Row => {
    return {
      figure,
      unit,
      value: long[key],
      baseline: { name: "100 metacalls", value: short[key] },
      target: { times },
    };
  };
  return [row("time, 1,000 metacalls", "ms", "time", 10), row("live heap after them", "MB", "heap", 1.02)];
}

interface MeasuredAuction {
  atlas: AtlasFixture;
  request: MetacallRequest;
  owners: Signer[];
}

async function setUpAuction(count: number, fault?: "revert"): Promise<MeasuredAuction> {
  const atlas = await atlasFixture(ethers);
  const solvers = [];
  for (let made = 0; made < count; made++) solvers.push(await atlas.mockSolver());
  const bids = solvers.map((solver, rank) => solver.bid(100 + rank, { fault }));
  const request = { module: await atlas.mockModule(), call: { to: atlas.accounts.user }, solvers: bids };
  // The first metacall also creates the environment.
  await ending(fault ? "unsolved" : "won", atlas, request);
  return { atlas, request, owners: solvers.map(({ owner }) => owner as Signer) };
}

/** Gives a function that runs the auction of `setUpAuction(1)` through the viem fixture. */
async function setUpWithViem(): Promise<() => Promise<void>> {
  const atlas = await viemFixture(viem);
  const solvers = [(await atlas.mockSolver()).bid(100)];
  const request = { module: await atlas.mockModule(), call: { to: atlas.accounts.user }, solvers };
  const run = async (): Promise<void> => assertWonBy(await atlas.metacall(request), solvers[0].solver);
  await run();
  return run;
}

function won(atlas: AtlasFixture, request: MetacallRequest): Promise<MetacallResult> {
  return ending("won", atlas, request);
}

async function ending(
  status: MetacallResult["status"],
  atlas: AtlasFixture,
  request: MetacallRequest,
): Promise<MetacallResult> {
  const result = await atlas.metacall(request);
  if (result.status !== status) throw new Error(`The measured metacall ended as ${result.status}.`);
  return result;
}

/** Signs and sends operations that are already filled in. It reads no config, nonce or result, as ours must. */
async function inPlainEthers({ client, accounts }: AtlasFixture, sample: MetacallResult, owner: Signer): Promise<void> {
  const { userOp, solverOps, dAppOp } = sample.bundle;
  const sign = async <Op extends object>(signer: Signer, type: keyof typeof SIGNED_FIELDS, op: Op): Promise<Op> => ({
    ...op,
    signature: await signer.signTypedData(client.domain, { [type]: SIGNED_FIELDS[type] }, op),
  });
  const userOpHash = TypedDataEncoder.hash(client.domain, { UserOperation: SIGNED_FIELDS.UserOperation }, userOp);
  const sent = await client.contracts.atlas.metacall(
    await sign(accounts.user, "UserOperation", userOp),
    [await sign(owner, "SolverOperation", { ...solverOps[0], userOpHash })],
    await sign(accounts.governance, "DAppOperation", { ...dAppOp, userOpHash }),
    ZeroAddress,
    { gasLimit: sample.gasLimit, gasPrice: sample.receipt.gasPrice },
  );
  await sent.wait();
}

/** What an action asks of the network. */
async function requestsOf(action: () => Promise<unknown>): Promise<[method: string, params?: unknown[]][]> {
  const { provider } = network;
  const [requests, original] = [[] as [string, unknown[]?][], provider.send.bind(provider)];
  provider.send = (method, params) => (requests.push([method, params]), original(method, params));
  await action().finally(() => (provider.send = original));
  return requests;
}

async function undone<Value>(action: () => Promise<Value>): Promise<Value> {
  const snapshot = await send("evm_snapshot");
  const value = await action();
  await send("evm_revert", snapshot);
  return value;
}

/** Megabytes that an action takes from the JavaScript heap, counting what was collected meanwhile. */
async function allocated(action: () => Promise<unknown>): Promise<number> {
  const { GCProfiler } = await import("node:v8");
  const [before, profiler] = [liveHeap(), new GCProfiler()];
  profiler.start();
  await action();
  const after = process.memoryUsage().heapUsed;
  const collected = profiler
    .stop()
    .statistics.reduce(
      (sum, run) => sum + run.beforeGC.heapStatistics.usedHeapSize - run.afterGC.heapStatistics.usedHeapSize,
      0,
    );
  return (after + collected) / 1e6 - before;
}
