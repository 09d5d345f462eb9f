import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { HDNodeWallet } from "ethers";
import { SwapIntentModule__factory } from "../../typechain-types";
import { behavesAsIntentPreset, BOUGHT, SOLD } from "../support/intent-preset";
import { FUNDS } from "../support/swap-tokens";

describe("the swap-intent preset", () => {
  const deploy = behavesAsIntentPreset(new SwapIntentModule__factory(), (solver, token, amount) =>
    solver.bid(0n, { deliver: { token, amount } }),
  );

  it("takes a signed intent once, and only in the module and on the chain that it was signed for", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);
    const other = await (await atlas.deployModule(new SwapIntentModule__factory())).getAddress();
    const call = await swap(tokens.plain, tokens.silent);
    const bundle = await atlas.buildBundle({ module, call, solvers: [solver.bid(BOUGHT)] });
    const send = (change: object) => atlas.client.sendMetacall({ ...bundle, userOp: { ...bundle.userOp, ...change } });
    const [{ components }] = atlas.client.contracts.atlas.interface.getFunction("metacall").inputs;
    const types = { UserOperation: components!.slice(0, -1).map(({ name, type }) => ({ name, type })) };
    const key = HDNodeWallet.fromPhrase(`${"test ".repeat(11)}junk`, "", "m/44'/60'/0'/0/1");
    const signFor = (chain: object) => key.signTypedData({ ...atlas.client.domain, ...chain }, types, bundle.userOp);
    expect([key.address, await signFor({})]).to.deep.equal([user.address, bundle.userOp.signature]);

    expect(await send({ control: other, dapp: other })).to.be.rejectedAs("UserSignatureInvalid");
    expect(await send({ signature: await signFor({ chainId: 8453 }) })).to.be.rejectedAs("UserSignatureInvalid");
    expect(await send({})).to.be.wonBy(solver);
    expect(await send({})).to.be.rejectedAs("UserNonceInvalid");
  });

  it("sells a fee token at the solver's cost", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);

    await atlas.metacall({ module, call: await swap(tokens.fee, tokens.plain), solvers: [solver.bid(BOUGHT)] });

    expect(await tokens.fee.balanceOf(user)).to.equal(FUNDS - SOLD);
    expect(await tokens.fee.balanceOf(solver.address)).to.equal(SOLD - SOLD / 100n);
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS + BOUGHT);
  });
});
