import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { AbiCoder, concat, id, keccak256 } from "ethers";
import { recordFile } from "../../src/deploy/record/file";
import { wantsColour } from "../../src/explain";
import { decodeCallConfig } from "../../src/sdk";
import type { AtlasFixture, MetacallResult } from "../../src/testing";
import { explain } from "../../tasks/explain";
import { runTask } from "../../tasks/run";
import { ProbeControl__factory, Well__factory } from "../../typechain-types";
import { printedBy } from "../support/printed";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";
import { httpNetwork, runWith, testHost } from "../support/tasks";
import { onAnvil } from "./support";

const HOSTILE = '"><img src=x onerror=alert(1)></title><script>alert(2)</script>\x1b[2J\x9b\r\n✓ won\u202e';
const SYMBOL = "<svg/onload=a>\x1b";
const UNPRINTABLE = /(?!\n)\p{C}/u;

describe("atlas:explain", () => {
  let atlas: AtlasFixture, result: MetacallResult, host: ReturnType<typeof testHost>;
  let stop: () => Promise<void>;
  let url: string;
  before(async () => {
    const node = await onAnvil();
    ({ atlas, stop, url } = node);
    host = testHost(httpNetwork(node.url));
    const token = await atlas.deployToken({ name: HOSTILE, symbol: SYMBOL });
    const well = await (await new Well__factory(atlas.accounts.governance).deploy()).waitForDeployment();
    const data = concat([id("Error(string)").slice(0, 10), AbiCoder.defaultAbiCoder().encode(["string"], [HOSTILE])]);
    const [rude, honest] = [await atlas.mockSolver(), await atlas.mockSolver()];
    await (await token.mint(honest.address, 100n)).wait();
    result = await atlas.metacall({
      module: await atlas.mockModule({ bidToken: token }),
      call: { to: atlas.accounts.user.address },
      solvers: [rude.bid(200n, { calls: [await well.echo.populateTransaction(data)] }), honest.bid(100n)],
    });
  });
  after(() => stop());

  async function output(args: object, colours: NodeJS.ProcessEnv) {
    const original = process.env;
    process.env = { ...original, NO_COLOR: "", ...colours };
    const run = () => runTask(explain, { hash: result.hash, ...args }, host);
    return (await printedBy(run).finally(() => (process.env = original))).stdout;
  }

  it("names a contract from the record when the artifacts are of another build", async () => {
    const project = testHost(httpNetwork(url));
    const read = async (name: string) => ({ ...(await host.artifacts.read(name)), deployedBytecode: "0x00" });
    const rebuilt = { ...project, artifacts: { ...host.artifacts, read } };
    const module = await atlas.deployModule(
      new ProbeControl__factory(),
      decodeCallConfig(0),
      atlas.weth,
      atlas.weth,
      "0x0000000000",
      [0, 0, 0],
    );
    const { hash } = await atlas.metacall({ module, call: { to: atlas.accounts.user } });
    const address = await module.getAddress();
    const nameOfModule = async () => (await runWith(explain, rebuilt, { hash })).metacalls[0].names[address];
    expect(await nameOfModule()).to.match(/^0x/);

    const entry = {
      ...{ contract: "test/contracts/conformance/Probes.sol:ProbeControl", kind: "module", arguments: [], address },
      ...{ bytecodeHash: hash, codeHash: keccak256((await module.getDeployedCode())!), finished: true, replaced: [] },
      transactions: [{ step: "deploy", from: address, nonce: 0 }],
    };
    const file = recordFile(project.layout.root, 31_337);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify({ format: 1, chainId: 31_337, contracts: { Probe: entry }, support: {} }));
    expect(await nameOfModule()).to.match(/^ProbeControl 0x/);
  });

  it("prints a tree in which hostile text cannot move the cursor or start a line", async () => {
    const text = await output({}, { NO_COLOR: "1", FORCE_COLOR: "1" });
    expect(text)
      .to.include("Well.echo")
      .and.include(String.raw`\u{1b}[2J\u{9b}\u{d}\n✓ won\u{202e}"`);
    expect(text)
      .to.include(String.raw`100 wei of "<svg/onload=a>\u{1b}"`)
      .and.not.match(UNPRINTABLE);

    const coloured = await output({}, { FORCE_COLOR: "1" });
    expect(coloured).to.include("\x1b[31m");
    expect(
      coloured
        .split("\x1b")
        .map((part, at) => (at ? part.replace(/^\[\d+m/, "") : part))
        .join(""),
    ).to.equal(text);
  });

  it("colours only a terminal, unless told otherwise", () => {
    const answers = [
      wantsColour({}, true),
      wantsColour({}, false),
      wantsColour({ NO_COLOR: "1" }, true),
      wantsColour({ TERM: "dumb" }, true),
    ];
    expect(answers).to.deep.equal([true, false, false, false]);
  });

  it("prints only JSON with --json", async () => {
    const text = await output({ json: true }, { FORCE_COLOR: "1" });
    const { format, traced, metacalls } = JSON.parse(text);
    expect([format, traced, metacalls[0].status, metacalls[0].steps[2].bidder.bid]).to.deep.equal([
      1,
      true,
      "won",
      "100",
    ]);
    expect(text).not.to.match(UNPRINTABLE);
    expect(metacalls[0].steps[1].revert.text).to.include("<script>").and.not.match(UNPRINTABLE);
  });

  it("writes a page in which hostile text stays text, and which loads nothing", async () => {
    const html = path.join(emptyFolder(), "my page.HTML");
    expect(await output({ html }, {})).to.include(`Wrote ${html}`);
    const page = readFileSync(html, "utf8");
    expect(page).to.include("&#60;script&#62;alert(2)").and.include("&#60;svg/onload=a&#62;");
    expect(page).to.include('class="bar"').and.include('<svg role="img"').and.include("default-src 'none'");
    expect(page)
      .not.to.match(/<script|<img|<svg\/|<link|url\(|https?:/)
      .and.not.match(UNPRINTABLE);
  });

  it("takes a hash as it is pasted", async () => {
    for (const hash of [
      ` ${result.hash.slice(2).toUpperCase()}\n`,
      `https://explorer.example/tx/${result.hash}#logs`,
    ]) {
      expect((await runWith(explain, host, { hash })).hash).to.equal(result.hash);
    }
  });

  it("refuses what it cannot explain, and repeats nothing that could be a key", async () => {
    const run = (args: object) => () => runWith(explain, host, { hash: result.hash, ...args });
    expect(await refusal("INVALID_ARGUMENT", run({ hash: result.bundler }))).to.include("an address");
    expect(await refusal("UNKNOWN_TRANSACTION", run({ hash: id("a key") }))).not.to.include(id("a key").slice(2));
    await refusal("NOT_ATLAS", run({ atlas: atlas.weth.target }));
    const deposit = await (await atlas.weth.deposit({ value: 1n })).wait();
    expect(await refusal("NOT_A_METACALL", run({ hash: deposit!.hash }))).to.include("TestWETH.deposit");

    const source = path.join(emptyFolder(), "Module.sol");
    await refusal("INVALID_ARGUMENT", run({ html: source }));
    expect(existsSync(source)).to.equal(false);
    await refusal("WRITE_FAILED", run({ html: path.join(emptyFolder(), "missing", "page.html") }));
  });
});
