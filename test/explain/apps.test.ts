import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Interface, MaxUint256, parseEther, Wallet } from "ethers";
import { ethers } from "hardhat";
import { brief } from "../../src/explain/figures";
import { type AtlasFixture, atlasFixture, type MockModule, type MockSolver, type TestToken } from "../../src/testing";
import { explain } from "../../tasks/explain";
import { LoggingModule__factory, Well__factory } from "../../typechain-types";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";
import { runWith, testHost } from "../support/tasks";
import { deployUniswapV2 } from "../support/uniswap-v2";
import { deployUniswapV3 } from "../support/uniswap-v3";
import { failureOf } from "./support";

describe("explain for real apps", () => {
  let atlas: AtlasFixture, module: MockModule, solver: MockSolver, usdc: TestToken;
  let router: Awaited<ReturnType<typeof deployUniswapV2>>["router"];
  before(async () => {
    atlas = await atlasFixture(ethers, { release: "1.6.4" });
    [module, solver] = [await atlas.mockModule(), await atlas.mockSolver()];
    usdc = await atlas.deployToken({ symbol: "USDC", decimals: 6 });
    const uniswap = await deployUniswapV2(atlas);
    await uniswap.deployPair([atlas.weth, parseEther("1000")], [usdc, 1_800_000_000_000n]);
    router = uniswap.router;
  });

  const buy = (minimum: bigint, deadline = MaxUint256, through = router) =>
    through.swapExactETHForTokens.populateTransaction(minimum, [atlas.weth, usdc], atlas.accounts.user, deadline, {
      value: parseEther("1.234567890123456789"),
    });

  it("names Uniswap's pools and labelled addresses, and shows the module's events", async () => {
    const v3 = await (await deployUniswapV3(atlas)).deployPool(atlas.weth, usdc, 500, []);
    const [logging, treasury] = [await atlas.deployModule(new LoggingModule__factory(), usdc), Wallet.createRandom()];
    const deliver = [v3, treasury].map((to) => ({ token: atlas.weth, amount: 123_456_789_012n, to }));
    const solvers = [solver.bid(2_500_000n, { deliver })];
    const result = await atlas.metacall({ module: logging, call: await buy(0n), solvers });
    const labels = {
      [treasury.address.toLowerCase()]: "<i>Treasury</i>\n",
      [router.target as string]: "Router",
      [atlas.accounts.user.address]: "Alice",
    };

    const text = await result.explain("plain", { labels });
    expect(text).to.match(/→ (WETH\/USDC|USDC\/WETH) pool 0x/);
    expect(text).to.match(/→ (WETH\/USDC|USDC\/WETH) 0.05% pool 0x/);
    expect(text)
      .to.include("Router.swapExactETHForTokens")
      .and.include("→ <i>Treasury</i> 0x")
      .and.include("→ Alice (user)");
    expect(text).to.match(/Rebated\(user: 0x\w{40} \(Alice\), token: 0x\w{40} \(USDC\), amount: 2.5 USDC, round: 7\)/);
    expect(text).to.match(/Noted\(topic: hash 0x\w{64}, note: "<b>paid<\/b>\\u\{1b\}"\)/);

    const page = await result.explain("html", { labels });
    expect(page)
      .to.include("≈1.235 ETH<title>1.234567890123456789 ETH")
      .and.not.match(/<i>|<b>paid/);
  });

  it("decodes an error by an ABI in any form, in a test and in the task", async () => {
    const fragment = "error Rationed(address token, uint256 amount)";
    const abi = new Interface([fragment]);
    const well = await new Well__factory(atlas.accounts.governance).deploy();
    const data = abi.encodeErrorResult("Rationed", [usdc.target, 1_500_000n]);
    const result = await atlas.metacall({ module, call: await well.echo.populateTransaction(data) });
    expect(await result.explain("plain")).to.include("unknown error");
    for (const form of [[fragment], abi, { interface: abi }, { abi: JSON.parse(abi.formatJson()) }]) {
      expect(await result.explain("plain", { abis: [form] })).to.include("amount: 1.5 USDC");
    }
    for (const wrong of [{ abis: [["eror X()"]] }, { abis: [7] }, { labels: { Alice: well.target } }, { label: {} }]) {
      await refusal("INVALID_ARGUMENT", () => result.explain("plain", wrong as never));
    }

    const [abiFile, labelFile] = ["abi.json", "labels.json"].map((name) => path.join(emptyFolder(), name));
    writeFileSync(abiFile, Buffer.from(`\ufeff${JSON.stringify({ result: abi.formatJson() })}\r\n`, "utf16le"));
    writeFileSync(labelFile, JSON.stringify({ [well.target as string]: "Shop, north" }));
    for (const labels of [labelFile, `${usdc.target}=Dollar, ${well.target}=Shop, north`]) {
      const { metacalls } = await runWith(explain, testHost(), { hash: result.hash, abi: abiFile, labels });
      expect(metacalls[0].steps[0].revert).to.deep.include({ name: "Rationed", path: ["Shop, north.echo"] });
    }
    for (const abi of [labelFile, `${abiFile}.gone`, path.dirname(abiFile)]) {
      await refusal("INVALID_ARGUMENT", () => runWith(explain, testHost(), { hash: result.hash, abi }));
    }
  });

  it("gives each cause its own fix, and amounts their token", async () => {
    const ours = await atlas.deployRouter(await atlas.deployPool([atlas.weth, parseEther("1")], [usdc, 1_000_000n]));
    const feed = await atlas.deployPriceFeed({ price: 1n });
    const { user } = atlas.accounts;
    const sell = router.swapExactTokensForETH.populateTransaction(5n, 0n, [usdc, atlas.weth], user, MaxUint256);
    const cases = [
      [buy(10n ** 12n), /slippage/],
      [buy(3_000_000n, MaxUint256, ours), /minimum: 3 USDC[^]*slippage/],
      [buy(0n, 1n), /Unix time/],
      [sell, /must hold the tokens and approve/],
      [
        usdc.transfer.populateTransaction(user, 2_500_000n),
        /\(environment\), balance: 0 USDC, needed: 2.5 USDC[^]*own balance/,
      ],
      [feed.update.populateTransaction(2n), /environment as its caller/],
    ] as const;
    for (const [call, expected] of cases) {
      const text = await (await atlas.metacall({ module, call: await call })).explain("plain");
      expect(text).to.match(expected);
      if (/slippage|Unix/.test(expected.source)) expect(text).not.to.include("execution environment");
    }
    const solvers = [solver.bid(1n, { calls: [await buy(10n ** 12n)] })];
    const turn = await failureOf(atlas.metacall({ module, call: { to: user }, solvers }));
    expect(turn.reasons[0].remedy).to.include("after the user's call");
  });

  it("writes any amount in a few characters", () => {
    const amounts = [parseEther("2"), parseEther("1234.5678"), 123_456_789_012n, 5n, MaxUint256];
    expect(amounts.map((amount) => brief(amount, { symbol: "ETH", decimals: 18 }))).to.deep.equal([
      "2 ETH",
      "≈1235 ETH",
      "≈1.235e-7 ETH",
      "5 wei",
      "≈1.158e59 ETH",
    ]);
  });

  it("gives chai's balance matchers a result that they take", async () => {
    const { user, bundler } = atlas.accounts;
    const request = {
      module,
      call: { to: bundler },
      solvers: [solver.bid(9n, { deliver: { token: usdc, amount: 4n, to: user } })],
    };
    const result = await atlas.metacall(request);
    await expect(result).to.changeEtherBalances([user, solver, bundler], [9n, -9n, result.refund]);
    await expect(atlas.metacall(request)).to.changeTokenBalance(usdc, user, 4n);
    await expect(() => atlas.metacall({ ...request, userOp: { deadline: 1n } })).to.changeEtherBalance(user, 0n);
  });
});
