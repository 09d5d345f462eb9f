import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { expect } from "chai";
import { recordFile } from "../../src/deploy/record/file";
import { type AtlasAddresses, deployAtlas } from "../../src/sdk";
import { deploy } from "../../tasks/deploy";
import type { Host } from "../../tasks/host";
import { type Anvil, startAnvil } from "../support/anvil";
import { refusal } from "../support/refusal";
import { httpNetwork, intercepted, runWith, savedRecord, testHost } from "../support/tasks";

const BASE = 8453;

function withBytecode(host: Host, edit: (bytecode: string) => string): Host {
  const read = async (name: string) => {
    const artifact = await host.artifacts.read(name);
    return { ...artifact, bytecode: edit(artifact.bytecode) };
  };
  return { ...host, artifacts: { ...host.artifacts, read } };
}

describe("atlas:deploy on a public chain", () => {
  let anvil: Anvil;
  let atlas: AtlasAddresses;
  let other: AtlasAddresses;
  const head = async () => Number(await anvil.provider.send("eth_blockNumber", []));
  const project = (settings = {}) =>
    testHost(httpNetwork(anvil.url, { accounts: [anvil.wallet(1).privateKey], ...settings }));
  const run = (host: Host, options: Partial<Parameters<typeof deploy.run>[0]> = {}) =>
    runWith(deploy, host, { name: "SoundModule", atlas: atlas.atlas, yes: true, ...options });

  async function refused(code: Parameters<typeof refusal>[0], ...args: Parameters<typeof run>) {
    const block = await head();
    const message = await refusal(code, () => run(...args));
    expect(await head()).to.equal(block);
    return message;
  }

  before(async () => {
    anvil = await startAnvil({ chainId: BASE });
    atlas = (await deployAtlas(anvil.wallet(0), { eip712Version: "1.6.4" })).addresses;
    other = (await deployAtlas(anvil.wallet(0))).addresses;
  });
  after(() => anvil.stop());

  it("records the module with no key or URL, and sends nothing on a rerun", async () => {
    const host = project();
    const first = await run(host);
    expect(first).to.include({ created: true, enabled: true });
    expect(first.verify).to.equal(
      `npx hardhat verify --network live --contract test/contracts/deploy/DeployedModules.sol:SoundModule ${first.address} ${atlas.atlas}`,
    );
    const text = readFileSync(first.record!, "utf8");
    expect(text).to.include(first.address).and.not.include("127.0.0.1");
    expect(text).not.to.include(anvil.wallet(1).privateKey.slice(2));

    const block = await head();
    const again = await run(host, { atlas: undefined, yes: false });
    expect(again).to.include({ address: first.address, created: false, atlasSource: "record" });
    expect([await head(), readFileSync(first.record!, "utf8")]).to.deep.equal([block, text]);
  });

  it("takes --atlas over the config, and the config over the record", async () => {
    const host = project();
    await run(host);
    host.config = { ...host.config, deployments: { [BASE]: other } };
    expect((await run(host, { id: "b", atlas: undefined })).atlas).to.deep.equal(other);
    expect((await run(host, { id: "c" })).atlas.atlas).to.equal(atlas.atlas);
  });

  it("explains a change, and keeps the old address under --redeploy", async () => {
    const host = project();
    const given = (fee: string) => ({
      name: "ArgumentsModule",
      constructorArgs: [fee, "$(x) 'y'", `[["${atlas.atlas}", 1]]`],
    });
    const first = await run(host, given("1"));
    expect(await refused("DEPLOYMENT_CHANGED", host, given("2"))).to.include('fee_ was "1" and is "2"');
    const edited = withBytecode(host, (bytecode) => bytecode.replace("6080", "6081"));
    expect(await refused("DEPLOYMENT_CHANGED", edited, given("1"))).to.include("its code has changed");

    const second = await run(host, { ...given("2"), redeploy: true });
    expect(second.replaced).to.deep.equal([first.address]);
    expect(deploy.describe(second, host).join("\n")).to.include(`${first.address} (left as it was`);
    expect(savedRecord(host, BASE).contracts.ArgumentsModule.address)
      .to.equal(second.address)
      .and.not.equal(first.address);

    expect(second.verify).not.to.include("$(x)");
    const file = path.join(host.layout.root, /--constructor-args (\S+)/.exec(second.verify!)![1]);
    expect((await import(file)).default).to.deep.equal(["2", atlas.atlas, "$(x) 'y'", [[atlas.atlas, "1"]]]);
  });

  it("keeps a contract whose metadata alone has changed, also by a record that has no strippedHash", async () => {
    const host = project();
    const { address, record } = await run(host);
    const crlf = withBytecode(host, (bytecode) => bytecode.replace(/.{8}(?=64736f6c63.{12}$)/, "00000000"));
    const edited = withBytecode(crlf, (bytecode) => bytecode.replace("6080", "6081"));
    const text = readFileSync(record!, "utf8");
    for (const saved of [text, text.replace(/"strippedHash".*/, "")]) {
      writeFileSync(record!, saved);
      expect(await run(crlf)).to.deep.include({ address, created: false, transactions: [] });
      expect(host.reported.pop()).to.include("only in its metadata");
      await refused("DEPLOYMENT_CHANGED", edited);
    }
  });

  it("takes a solver's Atlas from the module among its arguments, unless one is given or configured", async () => {
    const { address } = await run(project(), { atlas: other.atlas });
    const host = project();
    await run(host);
    const solver = { name: "OperatedSolver", constructorArgs: [address], atlas: undefined, deployRuntime: true };
    const found = await run(host, solver);
    expect([found.atlas.atlas, found.atlasSource]).to.deep.equal([other.atlas, "module"]);
    host.config = { ...host.config, deployments: { [BASE]: atlas } };
    expect(await run(host, { ...solver, id: "b" })).to.deep.include({ atlas, atlasSource: "config" });
  });

  it("honours the network's gas settings", async () => {
    const { transactions } = await run(project({ gas: 4_000_000, gasPrice: 7e9 }));
    const sent = await anvil.provider.getTransaction(transactions[0].hash);
    expect([sent!.gasLimit, sent!.gasPrice]).to.deep.equal([4_000_000n, 7_000_000_000n]);
  });

  it("keeps the old entry when a redeployment runs out of gas", async () => {
    const host = project();
    const { address } = await run(host);
    const starved = { ...host, connect: project({ gas: 700_000 }).connect };
    await refusal("TRANSACTION_REVERTED", () => run(starved, { redeploy: true }));
    expect(await run(host)).to.include({ address, created: false });
  });

  it("deploys the runtime only when told to, with a warning", async () => {
    const host = project();
    expect(await refused("ATLAS_NOT_FOUND", host, { atlas: undefined })).to.include("--deploy-runtime");
    const result = await run(host, { name: "DirectSolver", atlas: undefined, deployRuntime: true });
    expect(savedRecord(host, BASE)).to.deep.include({ atlas: result.atlas, weth: result.weth });
    expect(host.reported.find((line) => /unaudited|Deploying/.test(line))).to.include("unaudited");
  });

  it("wants a real WETH and a real router", async () => {
    await refused("WETH_NOT_FOUND", project(), { name: "DirectSolver" });
    await refused("INVALID_ARGUMENT", project(), { name: "BackrunModule" });
  });

  it("does not spend for a script without --yes", async () => {
    const { isTTY } = process.stdin;
    process.stdin.isTTY = false;
    await refused("CONFIRMATION_REQUIRED", project(), { yes: false }).finally(() => (process.stdin.isTTY = isTTY));
  });

  it("refuses a stale entry, and a node that is behind the record", async () => {
    const host = project();
    const snapshot = await anvil.provider.send("evm_snapshot", []);
    await run(host);
    await anvil.provider.send("evm_revert", [snapshot]);
    await refused("NODE_LAGGING", host);
    await anvil.provider.send("anvil_mine", [5]);
    await (await anvil.wallet(1).sendTransaction({ to: atlas.atlas })).wait();
    await refused("RECORD_STALE", host);
    expect(await run(host, { redeploy: true })).to.include({ created: true, enabled: true });
  });

  it("refuses a node that is syncing", () => {
    const syncing = { currentBlock: "0x1", highestBlock: "0x9" };
    return refused(
      "NODE_LAGGING",
      intercepted(project(), ({ method }, forward) => (method === "eth_syncing" ? syncing : forward())),
    );
  });

  it("refuses a node on another chain than the config or the network's name says", async () => {
    expect(await refused("WRONG_CHAIN", project({ chainId: 10 })))
      .to.include("chain 10")
      .and.include("chain 8453");
    await refused("WRONG_CHAIN", testHost(httpNetwork(anvil.url, {}, "arbitrum")));
  });

  it("refuses an account that cannot pay, with the figures", async () => {
    await anvil.provider.send("anvil_setBalance", [anvil.wallet(8).address, "0x3b9aca00"]);
    const message = await refused("INSUFFICIENT_BALANCE", project({ accounts: [anvil.wallet(8).privateKey] }));
    expect(message).to.include(anvil.wallet(8).address);
  });

  for (const [code, spoil] of [
    ["RECORD_DAMAGED", (text: string) => text.slice(0, 200)],
    ["RECORD_DAMAGED", (text: string) => text.replace('"finished": true', '"finished": 1')],
    ["RECORD_DAMAGED", (text: string) => text.replace(`${BASE},`, "1,")],
    ["RECORD_TOO_NEW", (text: string) => text.replace('"format": 1', '"format": 2')],
  ] as const) {
    it(`leaves a record untouched when it reports ${code}`, async () => {
      const host = project();
      const file = recordFile(host.layout.root, BASE);
      await run(host);
      const spoiled = spoil(readFileSync(file, "utf8"));
      writeFileSync(file, spoiled);
      await refused(code, host, { id: "b" });
      expect(readFileSync(file, "utf8")).to.equal(spoiled);
    });
  }

  it("keeps the URL's secret out of what a failing node says", async () => {
    const server = createServer(({ url }, response) => {
      const error = { code: -32000, message: `bad key ${url!.split("/").at(-1)} at http://host${url}` };
      if (url!.startsWith("/rpc")) response.end(JSON.stringify({ jsonrpc: "2.0", id: 1, error }));
      else response.writeHead(503).end(`down: ${url}`);
    });
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    const at = (route: string) => testHost(httpNetwork(`http://127.0.0.1:${port}/${route}/s3cr3tkey`));
    const { port } = server.address() as AddressInfo;
    try {
      expect(await refused("NODE_REFUSED", at("rpc")))
        .to.include("bad key")
        .and.not.include("s3cr3t");
      expect(await refused("NETWORK_UNREACHABLE", at("down"))).not.to.include("s3cr3t");
    } finally {
      server.close().closeAllConnections();
    }
    await refused("NETWORK_UNREACHABLE", at("rpc"));
  });
});
