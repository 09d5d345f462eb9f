import { loadFixture, setCode } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import poolBuild from "@uniswap/v3-core/artifacts/contracts/UniswapV3Pool.sol/UniswapV3Pool.json";
import { expect } from "chai";
import {
  AbiCoder,
  type Contract,
  keccak256,
  MaxUint256,
  parseEther,
  Signature,
  solidityPacked,
  ZeroAddress,
  ZeroHash,
} from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { AnyRouterModule__factory, ForwardedLogger__factory } from "../../typechain-types";
import { deployBuild } from "../support/pool-parts";
import { realJson } from "../support/real";
import { deployUniswapV3 } from "../support/uniswap-v3";
import { sdkBuild } from "../support/uniswapx";

const [DEPTH, SOLD, BID] = [parseEther("100"), parseEther("1"), parseEther("0.01")];
const REBATE = (BID * 9n) / 10n;
const FEE = 3_000;
/** A little under what one pool pays for SOLD. */
const MIN_OUT = parseEther("0.987");
const CODER = AbiCoder.defaultAbiCoder();

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const { user } = atlas.accounts;
  const v3 = await deployUniswapV3(atlas);
  const [token, other] = [await atlas.deployToken({ kind: ["permit", "no-return"] }), await atlas.deployToken()];
  const pool = await v3.deployFullRange([token, DEPTH], [atlas.weth, DEPTH], FEE);
  await v3.deployFullRange([other, DEPTH], [atlas.weth, DEPTH], FEE);
  const router = await v3.deploySwapRouter();
  const module = await atlas.deployModule(new AnyRouterModule__factory());
  await module.setRouter(router, true);
  const solver = await atlas.mockSolver();
  await token.mint(user, 2n * SOLD);
  await token.connect(user).approve(atlas.addresses.atlas, MaxUint256);
  const environment = await atlas.client.getEnvironment(user, module);

  const [coin, weth] = [await token.getAddress(), await atlas.weth.getAddress()];
  const encode = (name: string, ...args: unknown[]) => router.interface.encodeFunctionData(name, args);
  const single = (from: string, to: string, recipient: unknown, ...amounts: bigint[]) =>
    [from, to, FEE, recipient, MaxUint256, ...amounts, 0n] as const;
  const data = encode("exactInputSingle", single(coin, weth, user.address, SOLD, 0n));
  const order = { tokenIn: coin, amountIn: SOLD, tokenOut: weth, minOut: MIN_OUT, router, data, pools: [pool] };
  const swap = async (changes: Partial<typeof order>, value = 0n, bundler = atlas.accounts.bundler) => {
    const call = await module.swap.populateTransaction({ ...order, ...changes }, { value });
    return atlas.metacall({ module, call, bundler, solvers: [solver.bid(BID)] });
  };
  return {
    atlas,
    v3,
    user,
    token,
    other,
    coin,
    weth,
    pool,
    router,
    module,
    solver,
    environment,
    encode,
    single,
    order,
    swap,
  };
}

describe("the any-router preset, on Uniswap's V3 router", () => {
  it("pays what the router would have paid directly, and nine tenths of the bid on top", async () => {
    const { atlas, user, token, weth, router, module, solver, order, swap } = await loadFixture(deploy);
    await token.connect(user).approve(router, SOLD);
    const direct = BigInt(await user.call({ to: router, data: order.data }));

    const result = await swap({ minOut: direct });

    expect(result).to.be.wonBy(solver);
    await expect(result).to.changeEtherBalances([user, module], [REBATE, BID - REBATE]);
    expect(await atlas.balanceOf(user, weth)).to.equal(direct);
    expect(await result.explain()).to.match(/RebatePaid.*0\.009/);
  });

  it("fails a swap under the minimum, though the bid would cover the difference, and keeps the nonce", async () => {
    const { atlas, user, token, swap } = await loadFixture(deploy);

    const result = await swap({ minOut: MIN_OUT + BID / 2n });

    expect(result).to.failIn("UserOperation");
    expect(await result.explain()).to.include("TooLittleDelivered");
    expect(await atlas.balanceOf(user, token)).to.equal(2n * SOLD);
  });

  it("refunds the rest of an exact output over two pools", async () => {
    const { atlas, user, token, other, coin, weth, router, environment, encode, swap } = await loadFixture(deploy);
    const tokenOut = await other.getAddress();
    const path = solidityPacked(
      ["address", "uint24", "address", "uint24", "address"],
      [tokenOut, FEE, weth, FEE, coin],
    );
    const data = encode("exactOutput", [path, environment, MaxUint256, SOLD, 2n * SOLD]);

    await swap({ amountIn: 2n * SOLD, tokenOut, minOut: SOLD, data });

    expect(await atlas.balanceOf(user, other)).to.equal(SOLD);
    expect(await atlas.balanceOf(user, token)).to.be.within(parseEther("0.97"), parseEther("0.98"));
    expect([await token.balanceOf(environment), await token.allowance(environment, router)]).to.deep.equal([0n, 0n]);
  });

  it("buys ether, and holds it for a user who refuses it", async () => {
    const { atlas, user, coin, weth, router, module, environment, encode, single, swap } = await loadFixture(deploy);
    const sale = encode("exactInputSingle", single(coin, weth, router.target, SOLD, 0n));
    const paying = (recipient: string) => encode("multicall", [sale, encode("unwrapWETH9", 0n, recipient)]);
    const before = await atlas.balanceOf(user);

    await swap({ tokenOut: ZeroAddress, data: paying(user.address) });
    expect((await atlas.balanceOf(user)) - before - REBATE).to.be.within(MIN_OUT, SOLD);

    await setCode(user.address, "0x60006000fd");
    await swap({ tokenOut: ZeroAddress, minOut: SOLD / 2n, data: paying(environment) });
    await setCode(user.address, "0x");
    expect(await module.claimable(ZeroAddress, user)).to.be.within(parseEther("0.96") + REBATE, SOLD);
  });

  it("sells ether only when the user bundles, and returns what the router refunds", async () => {
    const { atlas, user, token, coin, weth, solver, encode, single, swap } = await loadFixture(deploy);
    const purchase = encode("exactOutputSingle", single(weth, coin, user.address, SOLD, 2n * SOLD));
    const data = encode("multicall", [purchase, encode("refundETH")]);
    const order = { tokenIn: ZeroAddress, amountIn: 2n * SOLD, tokenOut: coin, minOut: SOLD, data };
    expect(await (await swap(order, 2n * SOLD)).explain()).to.include("ValueNotAccepted");
    const before = await atlas.balanceOf(user);

    expect(await swap(order, 2n * SOLD, user)).to.be.wonBy(solver);

    expect(await atlas.balanceOf(user, token)).to.equal(3n * SOLD);
    expect(before - (await atlas.balanceOf(user))).to.be.within(SOLD, parseEther("1.02"));
  });

  it("takes a permit in place of an approval, and leaves no allowance", async () => {
    const { atlas, user, token, coin, module, solver, order } = await loadFixture(deploy);
    await token.connect(user).approve(atlas.addresses.atlas, 0n);
    const fields = { owner: "address", spender: "address", value: "uint256", nonce: "uint256", deadline: "uint256" };
    const types = { Permit: Object.entries(fields).map(([name, type]) => ({ name, type })) };
    const domain = { name: await token.name(), version: "1", chainId: 31_337, verifyingContract: coin };
    const run = async (value: bigint) => {
      const message = { owner: user.address, spender: atlas.addresses.atlas, value, nonce: 0n, deadline: MaxUint256 };
      const { v, r, s } = Signature.from(await user.signTypedData(domain, types, message));
      const call = await module.swapWithPermit.populateTransaction(order, { deadline: MaxUint256, v, r, s });
      return atlas.metacall({ module, call, solvers: [solver.bid(BID)] });
    };

    expect(await run(SOLD + 1n)).to.failIn("UserOperation");
    expect(await run(SOLD)).to.be.wonBy(solver);
    expect(await token.allowance(user, atlas.addresses.atlas)).to.equal(0n);
  });

  it("names the pools for the auctioneer, and forwards them to solvers", async () => {
    const { atlas, user, coin, weth, pool, module, order } = await loadFixture(deploy);
    const call = await module.swap.populateTransaction(order);
    expect(await module.getPoolHints(call.data)).to.deep.equal([pool.target]);
    expect(await module.getPoolHints("0x")).to.deep.equal([]);
    const solver = await atlas.deploySolver(new ForwardedLogger__factory());
    await user.sendTransaction({ to: solver, value: BID });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    const forwarded = CODER.encode(["address", "address", "address[]"], [coin, weth, [pool.target]]);
    await expect(result.hash).to.emit(solver.contract, "Forwarded").withArgs(forwarded);
  });

  it("swaps through the Universal Router, which pulls through Permit2", async () => {
    const { atlas, v3, user, token, coin, weth, module, solver, environment, swap } = await loadFixture(deploy);
    const { governance } = atlas.accounts;
    const permit2 = await deployBuild(governance, sdkBuild("Permit2"));
    const build = realJson("@uniswap/universal-router", "artifacts/contracts/UniversalRouter.sol/UniversalRouter.json");
    const unused = Array<string>(15).fill(ZeroAddress);
    const settings = [permit2.target, weth, ...unused, v3.factory.target, ZeroHash, keccak256(poolBuild.bytecode)];
    const router: Contract = await deployBuild(governance, build, settings);
    const path = solidityPacked(["address", "uint24", "address"], [coin, FEE, weth]);
    const input = CODER.encode(
      ["address", "uint256", "uint256", "bytes", "bool"],
      [user.address, SOLD, 0n, path, true],
    );
    const data = router.interface.encodeFunctionData("execute(bytes,bytes[])", ["0x00", [input]]);

    await module.setRouter(router, true);
    expect(await swap({ router, data })).to.failIn("UserOperation");
    await module.setRouterWithSpender(router, permit2, true);

    expect(await swap({ router, data })).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user, weth)).to.be.within(MIN_OUT, SOLD);
    expect(await token.allowance(environment, permit2)).to.equal(0n);
  });
});
