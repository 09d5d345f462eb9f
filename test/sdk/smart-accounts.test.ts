import { readFileSync } from "node:fs";
import path from "node:path";
import { setBalance } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { type BaseWallet, type Contract, parseEther, Wallet, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import type { UserOperation } from "../../src/sdk";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";

const ARTIFACTS = path.join(__dirname, "../real/node_modules/@safe-global/safe-contracts/build/artifacts/contracts");

async function deploy(folder: string, name: string): Promise<Contract> {
  const { abi, bytecode } = JSON.parse(readFileSync(path.join(ARTIFACTS, folder, `${name}.sol/${name}.json`), "utf8"));
  return (await (await ethers.getContractFactory(abi, bytecode)).deploy()) as Contract;
}

describe("a smart account as the user", () => {
  let atlas: AtlasFixture;
  let module: string;
  let [singleton, factory, handler]: Contract[] = [];
  before(async () => {
    atlas = await atlasFixture(ethers, { release: "1.6.4" });
    module = await (await probeModule(atlas, ["zeroSolvers"])).getAddress();
    singleton = await deploy(".", "Safe");
    [factory, handler] = [
      await deploy("proxies", "SafeProxyFactory"),
      await deploy("handler", "CompatibilityFallbackHandler"),
    ];
  });

  async function newSafe(owners: BaseWallet[], threshold: number): Promise<string> {
    const addresses = owners.map(({ address }) => address);
    const setup = await singleton.setup.populateTransaction(
      addresses,
      threshold,
      ZeroAddress,
      "0x",
      handler,
      ZeroAddress,
      0,
      ZeroAddress,
    );
    const safe = await factory.createProxyWithNonce.staticCall(singleton, setup.data, 0);
    await factory.createProxyWithNonce(singleton, setup.data, 0);
    return safe;
  }
  const build = (from: string) => atlas.client.buildUserOperation({ from, module, call: IDLE_CALL });
  const sign = (userOp: UserOperation, signers: BaseWallet | BaseWallet[]) =>
    atlas.client.signUserOperation(userOp, signers);
  async function send(userOp: UserOperation) {
    const { status, rejection } = await atlas.metacall({ module, call: IDLE_CALL, userOp });
    return rejection ?? status;
  }

  it("takes the one owner of a Safe 1.4.1, and no other signer", async () => {
    const owner = Wallet.createRandom();
    const userOp = await build(await newSafe([owner], 1));
    await refusal("WRONG_SIGNER", () => sign(userOp, Wallet.createRandom()));
    expect(await send(await sign(userOp, owner))).to.equal("unsolved");
  });

  it("takes two of three owners, together or one after the other, in either order", async () => {
    const [a, b, c] = [0, 1, 2].map(() => Wallet.createRandom());
    const safe = await newSafe([a, b, c], 2);
    for (const pair of [
      [a, b],
      [b, a],
    ])
      expect(await send(await sign(await build(safe), pair))).to.equal("unsolved");
    const half = await sign(await sign(await build(safe), c), c);
    expect(await send(half)).to.equal("UserSignatureInvalid");
    // A signature of the operation before it was changed is dropped.
    expect((await sign({ ...half, gas: 1n }, a)).signature).to.have.length(132);
    expect(await send(await sign(half, a))).to.equal("unsolved");

    const userOp = await sign(await build(safe), [a, c]);
    await refusal("WRONG_SIGNER", () => atlas.client.cancelUserOperation(userOp, a));
    expect((await atlas.client.cancelUserOperation(userOp, [b, c])).status).to.equal("cancelled");
    expect(await send(userOp)).to.equal("UserNonceInvalid");
  });

  it("takes the key of an EIP-7702 account whose delegate checks no signature", async () => {
    const user = Wallet.createRandom(ethers.provider);
    await setBalance(user.address, parseEther("1"));
    const authorizationList = [await user.authorize({ address: atlas.addresses.sorter, nonce: 1 })];
    await user.sendTransaction({ type: 4, to: IDLE_CALL.to, authorizationList, gasLimit: 100_000 });
    expect(await ethers.provider.getCode(user)).to.match(/^0xef0100/);
    expect(await send(await sign(await build(user.address), user))).to.equal("unsolved");
    await refusal("WRONG_SIGNER", async () => sign(await build(user.address), [user, user]));
  });
});
