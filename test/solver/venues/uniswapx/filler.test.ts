import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { type UniswapXFiller, UniswapXFiller__factory, UniswapXRouteFiller__factory } from "../../../../src/generated";
import { encodeRoute } from "../../../../src/solver";
import { ONE, type OrderSpec, sharedUniswapX, type UniswapX } from "../../../support/uniswapx";

for (const Factory of [UniswapXFiller__factory, UniswapXRouteFiller__factory]) {
  describe(Factory.name.replace("__factory", ""), () => {
    let x: UniswapX, filler: UniswapXFiller;

    before(async () => {
      x = await sharedUniswapX();
      filler = await new Factory(x.rival).deploy(x.rival, x.weth, [x.reactors[0].address]);
    });

    /** The arguments of a fill that asks for all of its surplus, and `extra`. */
    async function fillOf(spec: OrderSpec = {}, extra = 0n) {
      const { encodedOrder: order, signature } = await x.order(spec);
      const route = (await x.router.route({ tokenIn: x.sold, tokenOut: x.bought, amountIn: 10n * ONE }))!;
      const sale = { route: encodeRoute(route), tokenOut: x.bought, minSurplus: route.amountOut - 9n * ONE + extra };
      return [x.contracts[spec.type ?? "exclusive-dutch"], { order, signature }, sale] as const;
    }
    const expectError = (call: Promise<unknown>, name: string) =>
      expect(call).to.be.revertedWithCustomError(filler, name);

    it("fills only for its owner, and on its own reactors", async () => {
      await expectError(filler.connect(x.solver).fill.staticCall(...(await fillOf())), "OnlyOwner");
      await expectError(filler.fill.staticCall(...(await fillOf({ type: "v2-dutch" }))), "ReactorNotListed");
    });

    it("answers no callback outside a fill, not even from its reactor", async () => {
      const asReactor = filler.connect(x.provider);
      await expectError(
        asReactor.reactorCallback.staticCall([], "0x", { from: x.reactors[0].address }),
        "UnexpectedCallback",
      );
      await expectError(
        filler.uniswapV3SwapCallback.staticCall(1, 0, `0x${x.sold.slice(2).padStart(64, "0")}`),
        "RoutePaymentNotDue",
      );
    });

    it("never pays an order out of tokens that it holds, and gives those to its owner alone", async () => {
      for (const token of [x.bought, x.weth]) await x.token(token).transfer(filler, ONE);
      await expectError(filler.fill.staticCall(...(await fillOf({}, 1n))), "RouteOutputTooLow");
      const twoTokens = await fillOf({
        outputs: [
          [x.bought, ONE],
          [x.weth, ONE],
        ],
      });
      await expectError(filler.fill.staticCall(...twoTokens), "OutputNotRouted");

      await expectError(filler.connect(x.solver).sweep.staticCall(x.weth), "OnlyOwner");
      const before = await x.balance(x.rival.address, x.weth);
      await filler.sweep(x.weth);
      expect(await x.balance(x.rival.address, x.weth)).to.equal(before + ONE);
    });

    it("fills though somebody left ether in the reactor", async () => {
      await x.swapper.sendTransaction({ to: x.reactors[0].address, value: 5 });
      await filler.fill(...(await fillOf()));
      expect(await x.balance(`${filler.target}`, ZeroAddress)).to.equal(5);
      await filler.sweep(ZeroAddress);
      expect(await x.balance(`${filler.target}`, ZeroAddress)).to.equal(0);
    });

    it("refuses to be deployed with an address that cannot be right", async () => {
      const attempt = async (...args: Parameters<UniswapXFiller__factory["deploy"]>) =>
        x.provider.call(await new Factory().getDeployTransaction(...args));
      await expectError(attempt(ZeroAddress, x.weth, []), "NoOwner");
      await expectError(attempt(x.rival, x.rival, []), "NotAContract");
      await expectError(attempt(x.rival, x.weth, [x.rival]), "NotAContract");
    });
  });
}
