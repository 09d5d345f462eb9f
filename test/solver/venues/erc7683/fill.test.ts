import { expect } from "chai";
import { AbiCoder, hexlify, parseEther, randomBytes, Wallet, ZeroAddress } from "ethers";
import { erc7683Venue, walletSubmitter } from "../../../../src/solver";
import { OPEN_TOPICS } from "../../../../src/solver/venues/erc7683/abi";
import { OriginSettler__factory, TwoFacedToken__factory } from "../../../../typechain-types";
import { DESTINATION, ORIGIN, TEN, word } from "../../../support/cross-chain";
import { refusal } from "../../../support/refusal";
import { deployed, payments, QUICK, mine } from "../../../support/submitting";
import { atFaceValue } from "./bot";
import { useCrossChain } from "./harness";

describe("erc7683Venue: filling", () => {
  const { world, start } = useCrossChain();
  const ask = (method: string, ...params: unknown[]) => world.destination.provider.send(method, params);
  const sent = async () => Number(await ask("eth_getTransactionCount", world.filler.address, "pending"));
  const etherOf = async (account: string) => BigInt(await ask("eth_getBalance", account, "latest"));

  it("moves 10 six-decimal tokens for either Open event, and passes fillerData", async () => {
    const fillerData = AbiCoder.defaultAbiCoder().encode(["uint256"], [ORIGIN]);
    const bot = await start({ destination: { fillerData } });
    const settlers = [world.opener, world.narrow];
    expect(OPEN_TOPICS).to.deep.equal(settlers.map((settler) => settler.interface.getEvent("Open").topicHash));
    for (const settler of settlers) {
      const before = await etherOf(world.filler.address);
      const order = await world.open(world.order(), settler);
      const { status, hash, quoted, realized } = await bot.ended(order);
      expect([status, await world.balanceOf(order.recipient), await world.allowance()]).to.deep.equal(["won", TEN, 0n]);
      const { logs } = await ask("eth_getTransactionReceipt", hash);
      const filled = world.careless.interface.parseLog(logs.at(-1))!;
      expect([...filled.args]).to.deep.equal([order.orderId, world.filler.address, fillerData]);
      expect(realized).to.equal(parseEther("1") - 100n * (before - (await etherOf(world.filler.address))));
      expect(quoted).to.be.within(parseEther("0.9"), realized);
    }
  });

  it("approves the sum of maxSpent, and takes back what the settler leaves", async () => {
    const bot = await start({
      strategy: async (intent) => ({ ...(await atFaceValue(intent))!, action: { fillerData: "0x07" } }),
    });
    const order = world.order({ amount: 6_000_000n, takes: 9_000_000n });
    order.maxSpent.push({ ...order.maxSpent[0], amount: 4_000_000n, recipient: hexlify(randomBytes(32)) });
    const fromBlock = Number(await ask("eth_blockNumber")) + 1;
    const { status, hash } = await bot.ended(await world.open(order));
    const approvals = await world.output.queryFilter(world.output.filters.Approval(), fromBlock);
    expect([status, approvals.map(({ args }) => args.value)]).to.deep.equal(["won", [TEN, 0n]]);
    expect(await world.balanceOf(order.recipient)).to.equal(9_000_000n);
    const { logs } = await ask("eth_getTransactionReceipt", hash);
    expect(world.careless.interface.parseLog(logs.at(-1))!.args.fillerData).to.equal("0x07");
  });

  it("pays a native output under either name, and counts a refund", async () => {
    const bot = await start();
    for (const name of [ZeroAddress, `0x${"e".repeat(40)}`]) {
      const order = world.order({ token: ZeroAddress, amount: parseEther("0.1"), takes: parseEther("0.09") });
      order.maxSpent[0].token = word(name);
      const before = await etherOf(world.filler.address);
      const { status, realized } = await bot.ended(await world.open(order));
      expect([status, await etherOf(order.recipient)]).to.deep.equal(["won", parseEther("0.09")]);
      expect(realized).to.equal(parseEther("11") - 100n * (before - (await etherOf(world.filler.address))));
    }
  });

  it("skips each order that it should not fill, with the reason, and sends nothing", async () => {
    const empty = Wallet.createRandom().address;
    const { strict, quiet, careless, owner } = world;
    const settlers = [strict.address, quiet.address, careless.address.toLowerCase(), empty];
    const edited = (edit: (order: ReturnType<typeof world.order>) => unknown) => {
      const order = world.order();
      edit(order);
      return order;
    };
    const foreign = (address: string) => `0x01${word(address).slice(4)}`;
    const taken = [strict, quiet].map((settler) => ({ settler, order: world.order({ settler: settler.address }) }));
    for (const { settler, order } of taken) {
      await mine(owner, await settler.fill.populateTransaction(order.orderId, payments(), "0x"));
    }
    const cases = [
      ["expired", edited((order) => (order.fillDeadline -= 3601))],
      ["already-filled", taken[0].order],
      ["already-filled", taken[1].order],
      ["minProfit", world.order({ pays: TEN })],
      ["minProfit", edited((order) => (order.minReceived = []))],
      ["reverts", world.order({ takes: TEN + 1n })],
      ["inventory", world.order({ amount: 10_000n * TEN, pays: 20_000n * TEN })],
      ["inventory", world.order({ token: ZeroAddress, amount: parseEther("20000") })],
      ["not-a-token", world.order({ token: empty })],
      ["no-settler", world.order({ settler: empty, token: ZeroAddress, amount: 1n })],
      ["unlisted-settler", world.order({ settler: world.output.address })],
      ["unlisted-settler", edited((order) => (order.fillInstructions[0].destinationChainId = 1))],
      [
        "unlisted-settler",
        edited((order) => (order.fillInstructions[0].destinationSettler = foreign(careless.address))),
      ],
      ["unsupported", edited((order) => (order.maxSpent[0].token = foreign(world.output.address)))],
      ["unsupported", edited((order) => (order.minReceived[0].token = foreign(world.input.address)))],
      ["unsupported", edited((order) => (order.maxSpent[0].chainId = ORIGIN))],
      ["unsupported", edited((order) => (order.maxSpent = Array(17).fill(order.maxSpent[0])))],
      ["exclusive", edited((order) => (order.minReceived[0].recipient = word(empty)))],
      ["multiple-fills", edited((order) => order.fillInstructions.push(order.fillInstructions[0]))],
      ["malformed", edited((order) => (order.fillInstructions = []))],
      ["malformed", edited((order) => (order.originChainId = DESTINATION))],
    ] as const;

    const [bot, before] = [await start({ destination: { settlers } }), await sent()];
    const stranger = await deployed(world.user, new OriginSettler__factory());
    const [unheard, garbled] = [await world.open(world.order(), stranger), world.order()];
    await mine(world.user, await world.opener.garble.populateTransaction(garbled.orderId, randomBytes(200)));
    for (const [, order] of cases) await world.open(order);
    const endings = await Promise.all([garbled, ...cases.map(([, order]) => order)].map((order) => bot.ended(order)));
    expect(endings.map(({ status, cause }) => `${status} ${cause}`)).to.deep.equal(
      ["malformed", ...cases.map(([cause]) => cause)].map((cause) => `skipped ${cause}`),
    );
    expect([bot.of(unheard), await sent()]).to.deep.equal([[], before]);
  });

  it("counts a fill that a rival beat to the block as lost, and takes the approval back", async () => {
    const { strict, owner } = world;
    const [real, order] = [await walletSubmitter(world.filler, QUICK), world.order({ settler: strict.address })];
    const rival = await strict.fill.populateTransaction(order.orderId, payments(), "0x");
    const submit: typeof real.submit = async (what, hooks) => {
      if (what.to === strict.address) await mine(owner, rival);
      return real.submit(what, hooks);
    };
    const bot = await start({ destination: { submitter: { ...real, submit } } });
    const { status, cause, realized } = await bot.ended(await world.open(order));
    expect([status, cause, await world.allowance(strict.address)]).to.deep.equal(["lost", "already-filled", 0n]);
    expect(realized).to.be.below(0n);
  });

  it("skips an order that a rival fills after our approval, and counts the gas", async () => {
    const { strict, owner } = world;
    const [real, order] = [await walletSubmitter(world.filler, QUICK), world.order({ settler: strict.address })];
    const rival = [await strict.fill.populateTransaction(order.orderId, payments(), "0x")];
    const submit: typeof real.submit = (...args) =>
      real.submit(...args).finally(() => rival.length > 0 && mine(owner, rival.pop()!));
    const [bot, before] = [
      await start({ destination: { submitter: { ...real, submit } } }),
      await etherOf(real.address),
    ];
    expect(await bot.ended(await world.open(order))).to.include({
      status: "skipped",
      cause: "already-filled",
      realized: 100n * ((await etherOf(real.address)) - before),
    });
    expect(await world.allowance(strict.address)).to.equal(0n);
  });

  it("pays for one approval only, where an order always fails after it", async () => {
    const token = await deployed(world.owner, new TwoFacedToken__factory());
    await mine(world.owner, await token.mint.populateTransaction(world.filler.address, TEN));
    const engine = { constraints: { minProfit: false } } as const;
    const [first, before] = [await start({ engine, recheckMs: 1 }), await sent()];
    const order = await world.open(world.order({ token: token.address }));
    expect(await first.ended(order)).to.include({ status: "skipped", cause: "gas-grew" });
    await first.engine.stop();
    const second = await start({ engine, recheckMs: 1 });
    await second.ended(await world.open(world.order()), "won");
    expect([first.of(order).length, second.of(order), await sent()]).to.deep.equal([1, [], before + 4]);
  });

  it("pays no more than three times the gas price at which it found the order to pay", async () => {
    const real = await walletSubmitter(world.filler, QUICK);
    const gasPrice = async () => (await real.gasPrice()) / 4n;
    const [bot, before] = [await start({ destination: { submitter: { ...real, gasPrice } } }), await sent()];
    expect(await bot.ended(await world.open(world.order()))).to.include({ status: "skipped", cause: "refused" });
    expect(await sent()).to.equal(before);
  });

  it("offers an unprofitable order again, and fills it once it pays", async () => {
    let dear = true;
    const prices: typeof world.prices = (amount) =>
      dear && amount.token === ZeroAddress ? 10n ** 20n : world.prices(amount);
    const bot = await start({ recheckMs: 20, engine: { prices } });
    const order = world.order();
    order.minReceived[0].recipient = word(world.filler.address);
    expect(await bot.ended(await world.open(order))).to.include({ cause: "minProfit" });
    dear = false;
    await bot.ended(order, "won");
    expect(await world.balanceOf(order.recipient)).to.equal(TEN);
  });

  it("sends nothing in a dry run, or while gas is over the cap", async () => {
    const before = await sent();
    const dry = await start({ engine: { send: false } });
    const capped = await start({
      destination: { submitter: await walletSubmitter(world.filler, { maxFeePerGas: 1n }) },
    });
    const order = await world.open(world.order());
    expect(await dry.ended(order)).to.include({ status: "dry-run" });
    expect(await capped.ended(order)).to.include({ status: "skipped", cause: "refused" });
    expect(await sent()).to.equal(before);
  });

  it("refuses bad options and the wrong chain", async () => {
    const bad = (changes: Parameters<typeof start>[0]) => refusal("INVALID_CONFIG", () => start(changes));
    expect(await bad({ origin: { confirmations: undefined } })).to.include("origins.0.confirmations");
    expect(await bad({ origin: { settlers: [] } })).to.include("origins.0.settlers");
    expect(await bad({ destination: { settlers: ["0x12"] } })).to.include("destinations.0.settlers.0");
    expect(await bad({ destination: { fillerData: "0x1" } })).to.include("fillerData");
    expect(await bad({ destination: { submitter: world.filler as never } })).to.include("await walletSubmitter");
    await refusal("INVALID_CONFIG", () => erc7683Venue(undefined as never));
    await refusal("WRONG_CHAIN", () => start({ origin: { provider: world.destination.provider } }));
  });

  it("goes by the destination's clock too", async () => {
    const [bot, order] = [await start(), world.order()];
    await ask("evm_mine", order.fillDeadline);
    expect(await bot.ended(await world.open(order))).to.include({ status: "skipped", cause: "expired" });
  });
});
