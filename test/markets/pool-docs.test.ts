import { expect } from "chai";
import { Contract, ContractFactory, MaxUint256, parseEther } from "ethers";
import { ethers } from "hardhat";
import ts from "typescript";
import { createRouter, encodeRoute, type QuoteSource, uniswapV2, uniswapV3 } from "../../src/solver";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { RouteRunner__factory } from "../../typechain-types";
import { readPage, tokensOf } from "../support/markdown";
import { compileSolidity } from "../support/solc";
import { deployUniswapV2 } from "../support/uniswap-v2";
import { deployUniswapV3 } from "../support/uniswap-v3";

const ONE = parseEther("1");
const blocks = tokensOf(readPage("docs/pools.md")).flatMap((token) =>
  token.type === "code" ? [token.text as string] : [],
);
const blockWith = (text: string) => blocks.find((block) => block.includes(text))!;

describe("the samples of docs/pools.md", () => {
  const sources = {
    Trader: blockWith("contract Trader"),
    SignedQuoteAdapter: blockWith("contract SignedQuoteAdapter"),
  };
  let atlas: AtlasFixture, a: Contract, b: Contract, pools: QuoteSource[], compiled: ReturnType<typeof compileSolidity>;

  before(async () => {
    compiled = compileSolidity(sources, { bytecode: true });
    expect(compiled.problems).to.deep.equal([]);
    atlas = await atlasFixture(ethers);
    [a, b] = [await atlas.deployToken(), await atlas.deployToken()] as never as Contract[];
    const [v2, v3] = [await deployUniswapV2(atlas), await deployUniswapV3(atlas)];
    await v2.deployPair([a, 1_000n * ONE], [b, 1_000n * ONE]);
    await v3.deployFullRange([a, 1_000n * ONE], [b, 1_000n * ONE], 3_000);
    pools = [uniswapV2({ factory: `${v2.factory.target}` }), uniswapV3({ factory: `${v3.factory.target}` })];
  });

  async function deploy(name: string, ...args: unknown[]) {
    const { abi, evm } = compiled.contracts[name][name];
    return (await new ContractFactory(abi, evm.bytecode.object, atlas.accounts.user).deploy(...args)) as Contract;
  }
  async function find(amountIn: bigint, ...more: QuoteSource[]) {
    const [tokenIn, tokenOut, weth] = [a, b, atlas.weth].map(({ target }) => `${target}`);
    const router = createRouter({ provider: ethers.provider, weth, sources: [...pools, ...more], timeoutMs: 600_000 });
    return (await router.route({ tokenIn, tokenOut, amountIn, gasPrice: 0n }))!;
  }

  it("sell and buy along a split", async () => {
    const trader = await deploy("Trader");
    await a.mint(trader, 200n * ONE);
    const route = await find(100n * ONE);
    expect(route.hops).to.have.length(2);
    await expect(trader.sell(encodeRoute(route), a, 100n * ONE, b, route.amountOut)).to.changeTokenBalance(
      b,
      trader,
      route.amountOut,
    );
    await expect(trader.buy(encodeRoute(route), a, 100n * ONE, b, 7n * ONE)).to.changeTokenBalance(b, trader, 7n * ONE);
  });

  it("fill a market maker's signed quote, once and for its taker", async () => {
    const { outputText } = ts.transpileModule(blockWith("function signedQuotes"), {
      compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
    });
    const sample = {} as { signedQuotes(desk: object): QuoteSource };
    new Function("exports", "require", outputText)(sample, module.require.bind(module));

    const maker = atlas.accounts.governance;
    const adapter = await deploy("SignedQuoteAdapter", maker);
    await b.mint(maker, 100n * ONE);
    await (b.connect(maker) as Contract).approve(adapter, MaxUint256);
    const deployTaker = () => new RouteRunner__factory(atlas.accounts.user).deploy();
    const [taker, other] = [await deployTaker(), await deployTaker()];
    for (const holder of [taker, other]) await a.mint(holder, 100n * ONE);
    const price = (tokenIn: string, _: string, amountIn: bigint) =>
      tokenIn === a.target ? (amountIn * 11n) / 10n : undefined;
    const route = await find(
      10n * ONE,
      sample.signedQuotes({ maker, adapter: adapter.target, taker: taker.target, price }),
    );
    const bytes = encodeRoute(route);

    expect(await taker.buy.staticCall(bytes, a, MaxUint256, b, 55n * 10n ** 17n)).to.equal(5n * ONE);
    await expect(other.run(bytes, a, 10n * ONE, b, 0)).to.be.revertedWith("another trade");
    await expect(taker.run(bytes, a, 10n * ONE, b, route.amountOut)).to.changeTokenBalances(
      b,
      [taker, maker],
      [11n * ONE, -11n * ONE],
    );
    await expect(taker.run(bytes, a, 10n * ONE, b, 0)).to.be.revertedWith("filled already");
  });

  it("need no more than the oldest compiler that the kit allows, whatever their kinds", () => {
    const every = `// SPDX-License-Identifier: MIT
      pragma solidity ^0.8.22;
      import "@atlas/helpers/UniswapXRouteFiller.sol";
      import "@atlas/helpers/RouteExecutor.sol";`;
    const { problems } = compileSolidity(
      { ...sources, every },
      { solc: "solc-0.8.22", openzeppelin: "openzeppelin-5.0" },
    );
    expect(problems).to.deep.equal([]);
  });
});
