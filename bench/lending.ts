// The index of borrowers, on real Aave 3.6 on anvil. The large indexes are of synthetic positions.
import { execFile } from "node:child_process";
import { appendFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { type Contract, JsonRpcSigner, MaxUint256, parseEther, toBeHex } from "ethers";
import { ethersRpc } from "../src/adapters/ethers/rpc";
import { openLendingMarket } from "../src/markets";
import { BlockReader, view } from "../src/markets/lending/block-reader";
import { INDEX_FORMAT, positionRecords, positionText } from "../src/markets/lending/index-state";
import { DEFAULT_CALL_GAS } from "../src/markets/probe";
import type { Aave } from "../src/testing";
import { type AnvilFixture, anvilFixture } from "../test/support/anvil-fixture";
import { seeded } from "../test/support/faulty-proxy";
import { REAL_PACKAGES } from "../test/support/real";
import { emptyFolder } from "../test/support/scratch";
import { medians, type Row, timed } from "./measure";

const REAL_POSITIONS = 1_000;
const SUNK = 100;
/** From 2,000, with 8 decimals. It sinks whoever holds only WETH and has a health below 1.031. */
export const NEW_PRICE = 1_940n * 10n ** 8n;
/** A process of its own, on the built package, so that its memory is a bot's and holds no Hardhat. */
const RESTART = `
const [dist, url, address, directory, aggregator, price] = process.argv.slice(1);
const { failoverProvider, openLendingMarket } = require(dist);
openLendingMarket(failoverProvider([url]), { protocol: "aave", address, directory }).then((market) => {
  const find = () => market.at({ aggregator, price: BigInt(price) }).liquidatable().length;
  const sunk = find();
  const { user, system } = process.cpuUsage();
  const times = Array.from({ length: 300 }, () => { const start = performance.now(); find(); return performance.now() - start; });
  const [seconds, findMs, megabytes] = [(user + system) / 1e6, times.sort((a, b) => a - b)[150], process.resourceUsage().maxRSS / 1e3];
  console.log(JSON.stringify({ size: market.size, sunk, seconds, findMs, megabytes }));
  return market.close().then(() => process.exit());
});`;

process.env.ATLAS_PACKAGES_PATH ??= REAL_PACKAGES;

/** Finding who goes under, against asking the pool about each borrower. */
export async function borrowerRows(): Promise<Row[]> {
  const node = await anvilFixture();
  const { atlas, provider } = node;
  const aave = await atlas.deployAave({ collateral: await atlas.deployToken() });
  await aave.collateral.mint(atlas.accounts.governance, parseEther("1000000"));
  await aave.collateral.approve(aave.address, MaxUint256);
  await provider.send("anvil_autoImpersonateAccount", [true]);
  const borrowers = Array.from({ length: REAL_POSITIONS }, (_, index) => toBeHex(0x10000 + index, 20));
  for (const [index, borrower] of borrowers.entries()) {
    const pool = aave.pool.connect(new JsonRpcSigner(provider, borrower)) as Contract;
    const debt = (index < SUNK ? 15_900n : 4_000n + BigInt(index) * 10n) * 10n ** 6n;
    await provider.send("anvil_setBalance", [borrower, toBeHex(parseEther("1"))]);
    await aave.pool.supply(aave.collateral, parseEther("10"), borrower, 0, { gasLimit: 500_000 });
    await pool.borrow(aave.debt, debt, 2, 0, borrower, { gasLimit: 500_000 });
    if (index % 100 === 99) console.error(`  ${index + 1} of ${REAL_POSITIONS} positions`);
  }
  await provider.send("evm_mine", []);
  const market = await openLendingMarket(provider, { protocol: "aave", address: aave.address });
  const price = 1_900n * 10n ** 8n;
  await aave.setPrice(price);
  const reader = new BlockReader(ethersRpc(provider), await provider.getBlockNumber(), { callGas: DEFAULT_CALL_GAS });
  const reads = borrowers.map((user) => ({ ...view(aave.address, "getUserAccountData(address)", user), words: 6 }));
  const { ours, multicall } = await medians(10, {
    ours: () =>
      timed(() => Promise.resolve(expectSunk(market.at({ aggregator: aave.feed, price }).liquidatable().length))),
    multicall: () =>
      timed(async () => expectSunk((await reader.readAll(reads)).filter((data) => data[5] < 10n ** 18n).length)),
  });
  await node.stop();
  const baseline = { name: "a multicall of each borrower", value: multicall };
  return [
    { figure: "Finding 100 of 1,000 real positions", unit: "ms", value: ours, baseline, target: { times: 0.01 } },
  ];
}

/** A restart with a stored index, its memory, and a search in it. */
export async function indexRows(): Promise<Row[]> {
  const node = await anvilFixture();
  const token = await node.atlas.deployToken({ decimals: 8 });
  const aave = await node.atlas.deployAave({ reserves: [{ token, price: 60_000n * 10n ** 8n }] });
  const [small, large] = [await restart(node, aave, 50_000), await restart(node, aave, 500_000)];
  await node.stop();
  const tenfold = (value: number): Pick<Row, "baseline" | "target"> => ({
    baseline: { name: "at 50,000", value },
    target: { times: 10 },
  });
  return [
    { figure: "Restart with 50,000, processor time", unit: "s", value: small.seconds, target: { max: 5 } },
    { figure: "Peak memory with 50,000", unit: "MB", value: small.megabytes, target: { max: 300 } },
    { figure: "Finding 100 of 50,000", unit: "ms", value: small.findMs },
    { figure: "Restart with 500,000, processor time", unit: "s", value: large.seconds, ...tenfold(small.seconds) },
    { figure: "Peak memory with 500,000", unit: "MB", value: large.megabytes, ...tenfold(small.megabytes) },
    { figure: "Finding 100 of 500,000", unit: "ms", value: large.findMs, ...tenfold(small.findMs) },
  ];
}

/** A folder with a stored index of synthetic positions, of which `NEW_PRICE` sinks 100. */
export async function storeIndex(node: AnvilFixture, aave: Aave, size: number): Promise<string> {
  const directory = emptyFolder();
  await (await openLendingMarket(node.provider, { protocol: "aave", address: aave.address, directory })).close();
  const random = seeded(size);
  // Reserves 0, 1 and 2 are WETH, USDC and a token worth 60,000. A third of the positions hold two collaterals.
  const texts = Array.from({ length: size }, (_, index) => {
    const [dollars, health] = [10 ** (2 + 4 * random()), index < SUNK ? 1.001 + random() / 40 : 1.035 + 2 * random()];
    const share = index >= SUNK && index % 3 === 0 ? random() : 1;
    const collaterals = [
      (dollars * share * 1e18) / 2_000,
      ...(share < 1 ? [(dollars * (1 - share) * 1e8) / 60_000] : []),
    ];
    const amounts = [...collaterals, (dollars * 0.83e6) / health].map((amount) => BigInt(Math.ceil(amount)));
    const holdings = { eMode: 0, collaterals: share < 1 ? [0, 2] : [0], debts: [1] };
    return positionText({ key: `0x${(0x10000 + index).toString(16).padStart(40, "0")}`, holdings, amounts });
  });
  const file = path.join(
    directory,
    readdirSync(directory).find((name) => name.endsWith(".jsonl"))!,
  );
  appendFileSync(
    file,
    positionRecords(texts)
      .map((record) => INDEX_FORMAT.encode(record))
      .join(""),
  );
  return directory;
}

async function restart(node: AnvilFixture, aave: Aave, size: number): Promise<Record<string, number>> {
  const directory = await storeIndex(node, aave, size);
  const dist = path.join(__dirname, "..", "dist", "src", "solver");
  const args = ["--eval", RESTART, dist, node.rpcUrl, aave.address, directory, aave.feed, String(NEW_PRICE)];
  const figures = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout) as Record<string, number>;
  if (figures.size !== size) throw new Error(`The index has ${figures.size} positions, not ${size}.`);
  expectSunk(figures.sunk);
  return figures;
}

function expectSunk(count: number): void {
  if (count !== SUNK) throw new Error(`${count} positions go under, not ${SUNK}.`);
}
