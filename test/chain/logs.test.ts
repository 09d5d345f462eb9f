import { expect } from "chai";
import { ethersProvider } from "../../src/adapters/ethers/rpc";
import { type Clock, systemClock } from "../../src/base/clock";
import { LogScanner, type LogScannerOptions } from "../../src/chain/log-scanner";
import { getLogs } from "../../src/chain/logs";
import type { Rpc } from "../../src/chain/ports";
import { type RawLog, waitForReceipt } from "../../src/chain/receipts";
import { createRpc } from "../../src/chain/rpc";
import { type Anvil, startAnvil } from "../support/anvil";
import { type FaultyProxy, startFaultyProxy } from "../support/faulty-proxy";

const address = `0x${"22".repeat(20)}`;
/** Logs its calldata twice. */
const LOGGER = "0x366000600037366000a0366000a000";

describe("the log scanner", () => {
  let node: Anvil;
  let proxy: FaultyProxy;
  let rpc: Rpc;
  let from: number;
  let now: number;
  const clock: Clock = { ...systemClock, now: () => now + Date.now() };
  const ask = (method: string, ...params: unknown[]) => node.provider.send(method, params);
  const head = async () => Number(await ask("eth_blockNumber"));
  const values = (logs: readonly Pick<RawLog, "data">[]) => logs.map(({ data }) => Number(data));
  const scan = (options?: Partial<LogScannerOptions>) =>
    new LogScanner(rpc, { filter: { address }, cursor: { from }, minBlock: from, ...options });

  async function emit(value: number, emptyBlocks = 0) {
    const hash = await ask("eth_sendTransaction", { from: node.wallet(0).address, to: address, data: `0x0${value}` });
    await waitForReceipt(createRpc(node.url), hash);
    if (emptyBlocks) await ask("anvil_mine", emptyBlocks);
  }

  async function drain(scanner: LogScanner) {
    const logs: RawLog[] = [];
    do logs.push(...(await scanner.read()));
    while (scanner.behind);
    return values(logs);
  }

  before(async () => {
    node = await startAnvil();
    await ask("anvil_setCode", address, LOGGER);
    await ask("anvil_mine", 2);
  });
  after(() => node.stop());
  beforeEach(async () => {
    proxy = await startFaultyProxy(node.url);
    rpc = createRpc(proxy.url, { clock });
    from = (await head()) + 1;
    now = 0;
  });
  afterEach(() => proxy.stop());

  it("finds a node's cap on blocks or on results, also under one block's logs", async () => {
    for (const value of [1, 2, 3]) await emit(value, 25);
    const all = [1, 1, 2, 2, 3, 3];
    proxy.traits.maxLogBlocks = 10;
    expect(await drain(scan())).to.deep.equal(all);
    expect(values(await ethersProvider(createRpc(proxy.url)).getLogs({ address, fromBlock: from }))).to.deep.equal(all);
    Object.assign(proxy.traits, { maxLogBlocks: undefined, maxLogResults: 1 });
    expect(values(await getLogs(createRpc(proxy.url), { address }, from, await head()))).to.deep.equal(all);
  });

  for (const maxLogBlocks of [undefined, 4]) {
    it(`gives a log that a stale query missed, once, ${maxLogBlocks ? "under a cap" : "with no cap"}`, async () => {
      Object.assign(proxy.traits, { staleLogQueries: 1, maxLogBlocks });
      await emit(1, 20);
      await emit(2);
      const scanner = scan({ settleMs: 1e6 });
      const first = await drain(scanner);
      expect([first.includes(1), scanner.cursor.from]).to.deep.equal([false, from]);
      now += 1e6;
      expect([...first, ...(await drain(scanner))].sort()).to.deep.equal([1, 1, 2, 2]);
      expect(scanner.settledTo).to.equal(await head());
      proxy.reset();
      expect([await drain(scanner), proxy.requests.flat().includes("eth_getLogs")]).to.deep.equal([[], false]);
    });
  }

  it("waits for confirmations, and reads again after a reorg, also one during a restart", async () => {
    await emit(1);
    const reorgs: number[] = [];
    const options = { confirmations: 2, settleMs: 0, onReorg: (block: number) => reorgs.push(block) };
    const scanner = scan(options);
    expect(await drain(scanner)).to.deep.equal([]);
    await emit(2, 1);
    expect([await drain(scanner), await drain(scanner)]).to.deep.equal([[1, 1, 2, 2], []]);
    await proxy.reorg(2);
    await emit(3, 1);
    expect(await drain(scan({ ...options, cursor: scanner.cursor }))).to.deep.equal([1, 1, 3, 3]);
    expect(reorgs).to.deep.equal([from]);
  });
});
