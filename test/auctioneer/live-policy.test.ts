import { readFileSync } from "node:fs";
import { expect } from "chai";
import { hexlify, toUtf8Bytes, Wallet } from "ethers";
import fc from "fast-check";
import { systemClock } from "../../src/base/clock";
import { submitOperation } from "../../src/core";
import { createAuctioneer } from "../../src/gateway/live";
import { GasBudget } from "../../src/gateway/live/gas-budget";
import { RateLimit } from "../../src/gateway/live/rate-limit";
import { connectBot, inHex, subscribedBot } from "../gateway/bot";
import { API_KEY } from "../support/faulty-proxy";
import { auctionParam, CALL, type LiveChain, startLiveChain } from "../support/live-auctioneer";
import { refusal } from "../support/refusal";

describe("a live auctioneer's policy", () => {
  let chain: LiveChain;
  before(async () => (chain = await startLiveChain()));
  afterEach(() => chain.reset());
  after(() => chain.stop());

  it("refuses each unsafe or malformed operation by its field, and announces none", async () => {
    const live = await chain.start();
    const bot = await subscribedBot(live.url);
    const block = BigInt(await chain.direct.getBlockNumber());
    const sound = await chain.operation();
    const cases: [field: string, changes: object, request?: object][] = [
      ["userOperation.control", { module: await chain.atlas.mockModule() }],
      ["userOperation.to", { to: CALL.to }],
      ["userOperation.value", { value: 1n }],
      ["userOperation.value", { value: 1n }, { enableBundling: false, bundlerAddress: CALL.to }],
      ["userOperation.deadline", { deadline: 0n }],
      ["userOperation.deadline", { deadline: block }],
      ["userOperation.deadline", { deadline: block + 200n }],
      ["userOperation.gas", { gas: 2_000_001n }],
      ["userOperation", { dappGasLimit: 2n ** 31n }],
      ["userOperation.maxFeePerGas", { maxFeePerGas: 1n }],
      ["userOperation.maxFeePerGas", { maxFeePerGas: 2n ** 255n }],
      ["userOperation.callConfig", { callConfig: 0 }],
      ["userOperation.solverGasLimit", { solverGasLimit: 5n }],
      ["userOperation.signature", { signature: "0x" }],
      ["userOperation.signature", { signature: sound.signature }],
      // Atlas would run this one with no look at its signature, since its user sends it.
      ...live.bundlers.map((from): [string, object] => ["userOperation.signature", { from }]),
      ["chainId", {}, { chainId: "0x1" }],
      ["auctionDurationInMillis", {}, { auctionDurationInMillis: 10_001 }],
      ["bundlerAddress", {}, { bundlerAddress: CALL.to }],
      ["hints", sound, { hints: { note: sound.signature } }],
    ];
    for (const [field, changes, request] of cases) {
      const { error } = await live.submit(await chain.operation(changes), request);
      expect(error, field).to.nested.include({ code: -32_000, "data.field": field });
      expect(error.message).to.include(field);
    }
    const malformed: [field: string, param: object][] = [
      ["userOperationWithHints", {}],
      ["userOperationWithHints", { userOperationWithHints: hexlify(toUtf8Bytes("{")) }],
      ["userOperation.nonce", auctionParam({ ...sound, nonce: "-1" })],
      ["userOperation.data", auctionParam({ ...sound, data: "0x1" })],
      ["hints", auctionParam(sound, { hints: [1] })],
      ["maxSolutions", auctionParam(sound, { maxSolutions: "2" })],
    ];
    for (const [field, param] of malformed) {
      const { error } = await live.post("atlas_auction", param);
      expect([error.code, error.message.includes(field)], error.message).to.deep.equal([-32_602, true]);
    }
    const big = await live.post("atlas_auction", auctionParam({ ...sound, data: `0x${"00".repeat(40_000)}` }));
    expect(big)
      .to.nested.include({ id: 1 })
      .and.nested.property("error.message")
      .include("params[0].userOperationWithHints");
    const long = await bot.submit({ auction_id: "", auction_solution: { data: "0".repeat(200_000) } });
    expect(long.error.message).to.include("params[0].auction_solution.data");

    await live.submit(sound);
    expect((await bot.notice()).partial_user_operation.userOpHash).to.equal(
      chain.atlas.client.hashUserOperation(sound),
    );
    expect((await live.books()).filter(({ type }) => type === "refusal")).to.have.length(
      cases.length + malformed.length,
    );
  });

  it("answers a fuzz of requests as JSON-RPC, while another auction goes on", async () => {
    const live = await chain.start({ policy: { ratePerAddress: 10_000 } });
    const { answer, close } = await live.open(await chain.operation(), [chain.solvers[0].bid(1n)], { stayOpen: true });
    const sound = inHex(await chain.operation({ deadline: 0n }));
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom("0x", "0x00", `0x${"f".repeat(64)}`, "1e9", 2 ** 53),
    );
    const options = ["hints", "chainId", "maxSolutions", "minSolverBidAmount", "bundlerAddress", "enableBundling"];
    const change = (names: string[]) => fc.dictionary(fc.constantFrom(...names), value, { maxKeys: 2 });
    const fields = Object.keys(sound).filter((name) => name !== "deadline");
    for (const [inner, outer] of fc.sample(fc.tuple(change(fields), change(options)), { seed: 18, numRuns: 150 })) {
      const json = JSON.stringify({ chainId: "0x7a69", userOperation: { ...sound, ...inner }, ...outer });
      const { error } = await live.post("atlas_auction", {
        userOperationWithHints: hexlify(toUtf8Bytes(json)),
        ...outer,
      });
      expect(error.code, error.message).to.be.oneOf([-32_602, -32_000]);
    }
    close();
    expect((await answer).result).to.deep.equal(chain.proxy.sent);
    await live.close();
    const refusals = (await live.books()).filter((entry) => entry.type === "refusal");
    expect(refusals.length).to.be.below(150);
    expect(refusals.reduce((sum, { count }) => sum + count, 0)).to.equal(150);
  });

  it("serves pages of listed origins only, with their preflights, and bots that send their own origin", async () => {
    const live = await chain.start({ origins: ["https://App.example/"] });
    const ask = (Origin: string, method = "OPTIONS") => fetch(live.httpUrl, { method, headers: { Origin } });
    const { status, headers } = await ask("https://app.example");
    expect([status, headers.get("access-control-allow-origin")]).to.deep.equal([204, "https://app.example"]);
    expect(headers.get("access-control-allow-headers")).to.include("Authorization");
    expect((await ask("https://app.example", "POST")).headers.has("access-control-allow-origin")).to.equal(true);
    for (const other of ["https://app.example.org", "http://localhost:5173", "null"]) {
      const refused = await ask(other, "POST");
      expect([refused.status, refused.headers.has("access-control-allow-origin")]).to.deep.equal([403, false]);
    }
    expect(await (await connectBot(live.url, { origin: live.httpUrl })).subscribe()).to.have.property("result");
  });

  it("wants a known API key, and limits each key, signer and address", async () => {
    const unbundled = { enableBundling: false };
    const reasonOf = ({ error }) => error?.data.reason;
    const keyed = await chain.start({ policy: { apiKeys: ["first-key", "second-key"], ratePerUser: 1 } });
    const userOp = await chain.operation();
    const submitAs = async (key: string) => reasonOf(await keyed.submit(userOp, unbundled, { "X-API-Key": key }));
    expect([reasonOf(await keyed.submit(userOp)), await submitAs("other")]).to.deep.equal([
      "Unauthorized",
      "Unauthorized",
    ]);
    const request = { userOp, chainId: 31_337, enableBundling: false } as const;
    await submitOperation(keyed.httpUrl, { ...request, apiKey: "first-key" });
    await refusal("LIMIT_EXCEEDED", () => submitOperation(`${keyed.httpUrl}/?apiKey=first-key`, request));
    expect(await submitAs("second-key")).to.equal(undefined);

    const open = await chain.start({ proxies: 1, policy: { ratePerUser: 1, ratePerAddress: 1 } });
    const from = async (address: string, operation) =>
      (await open.submit(operation, unbundled, { "X-Forwarded-For": address })).error?.message;
    // Nothing that a stranger claims in a signer's name counts against that signer.
    expect(await from("10.0.0.1", { ...userOp, signature: "0x" })).to.equal(undefined);
    expect(await from("2001:db8::1", userOp)).to.equal(undefined);
    expect(await from("10.0.0.3", userOp)).to.include("This signer is over its rate limit");
    const another = await chain.operation({ signer: Wallet.createRandom() });
    for (const address of ["9.9.9.9, 10.0.0.1:4711", "2001:db8:0:0:5::2"]) {
      expect(await from(address, another)).to.include("This IP address is over its rate limit");
    }
  });

  it("holds a user whose operations fail on the chain to its share of the budget, across a restart", async () => {
    // It burns all its gas at a price below the fee cap. Simulations run at the cap, so it fails only when it is mined.
    const target = "0x00000000000000000000000000000000000000bd";
    const maxFeePerGas = 2n ** 36n;
    await chain.direct.send("anvil_setCode", [target, "0x6410000000003a10600c57005bfe"]);
    const policy = { gasBudgetPerHour: "0.02 ether", userShare: 0.25, apiKeys: ["attacker", "honest"] };
    const live = await chain.start({ policy });
    const attack = async (on = live) =>
      on.submit(
        await chain.operation({ call: { to: target }, maxFeePerGas, gas: 1_000_000n }),
        {},
        { "X-API-Key": "attacker" },
      );
    const reasons: string[] = [];
    while (!reasons.includes("GasShareSpent")) {
      reasons.push(...(await Promise.all([attack(), attack(), attack()])).map(({ error }) => error.data.reason));
    }
    const { used } = (await live.health()).gasBudget;
    const fees = (await live.books()).map((entry) => (entry.type === "auction" && entry.transaction?.fee) || 0n);
    expect(used)
      .to.equal(fees.reduce((sum, fee) => sum + fee))
      .and.be.within(1n, 5n * 10n ** 15n);
    expect(reasons.filter((reason) => reason !== "GasShareSpent")).to.have.length(chain.proxy.sent.length);

    await live.close();
    const again = await chain.start({ policy, journal: live.journal });
    expect((await again.health()).gasBudget.used).to.equal(used);
    // The base fee has fallen meanwhile, so one more may fit.
    const more = [await attack(again), await attack(again), await attack(again)];
    expect(more.at(-1).error).to.nested.include({ "data.reason": "GasShareSpent" });
    expect(await again.submit(await chain.operation(), {}, { "X-API-Key": "honest" })).to.have.property("result");
  });

  it("keeps the user's signature and every key out of the log, the files and what solvers get", async () => {
    const live = await chain.start({ policy: { apiKeys: ["the-api-key"] } });
    const bot = await subscribedBot(live.url);
    const userOp = await chain.operation();
    const submit = () => live.submit(userOp, {}, { "X-API-Key": "the-api-key" });
    const quote = { code: -32_000, message: `bad ${userOp.signature} at ${chain.proxy.url}` };
    chain.proxy.intercept = ({ params }) =>
      params[0]?.data?.includes(userOp.signature.slice(2)) ? { error: quote } : undefined;
    const { error } = await submit();
    chain.proxy.intercept = undefined;
    expect(await submit()).to.have.property("result");

    const files = [live.journal, live.journal.replace("journal", "books")].map((file) => readFileSync(file, "utf8"));
    const seen = JSON.stringify([error, live.events, files, await bot.notice()]);
    expect(seen).to.include("bad 0x(data)");
    const keys = [0, 8, 9].map((index) => chain.anvil.wallet(index).privateKey.slice(2));
    for (const secret of [userOp.signature.slice(2, 34), "the-api-key", API_KEY, ...keys])
      expect(seen).to.not.include(secret);
  });

  it("refuses to start with wrong options, and names them without their values", async () => {
    const sound = {
      rpc: chain.proxy.url,
      modules: [chain.module.target],
      auctioneer: chain.anvil.wallet(0),
      port: 0,
      journal: false,
      log: false,
    };
    const cases = [
      ["INVALID_CONFIG", "modules", { modules: [] }],
      ["INVALID_CONFIG", "gasBudget", { policy: { gasBudget: 1n } }],
      ["INVALID_CONFIG", "origins", { origins: ["app.example"] }],
      ["INVALID_CONFIG", "bundlers[0]", { bundlers: [`0x${"ab".repeat(31)}`] }],
      ["INVALID_CONFIG", "twice", { bundlers: [chain.anvil.wallet(8), chain.anvil.wallet(8).privateKey] }],
      [
        "INVALID_CONFIG",
        "privateRpc",
        { bundlers: [chain.anvil.wallet(8).address], bundling: { privateRpc: chain.anvil.url } },
      ],
      ["NO_ACCOUNT", "does not sign", { bundlers: [CALL.to] }],
      ["WRONG_CHAIN", "8453", { chainId: 8453 }],
      ["NOT_A_MODULE", "no module", { modules: [CALL.to] }],
      ["NOT_GOVERNANCE", "add-signatory", { auctioneer: Wallet.createRandom() }],
    ] as const;
    for (const [code, word, changes] of cases) {
      expect(await refusal(code, () => createAuctioneer({ ...sound, ...changes } as never)))
        .to.include(word)
        .and.not.include("abab");
    }
    const { journal, httpUrl } = await chain.start();
    await refusal("RECORD_LOCKED", () => chain.start({ journal }));
    await refusal("PORT_UNAVAILABLE", () => chain.start({ port: Number(new URL(httpUrl).port) }));
  });
});

describe("the gas budget and the rate limit", () => {
  let now = 0;
  const clock = { ...systemClock, now: () => now };

  it("count what is on its way, and forget what is an hour old", async () => {
    const budget = new GasBudget(100n, 0.5, clock);
    expect([
      budget.tryHold(["a", "ip"], 40n),
      budget.tryHold(["b", "ip"], 11n),
      budget.tryHold(["b"], 50n),
    ]).to.deep.equal([true, false, true]);
    expect([budget.tryHold(["c"], 11n), budget.refusal(11n).code]).to.deep.equal([false, "GasBudgetSpent"]);
    const waiting = budget.waitToHold(["c"], 11n, 60_000);
    budget.spend(["a", "ip"], 30n, now);
    budget.hold(["a", "ip"], -40n);
    expect([await waiting, await budget.waitToHold(["a"], 21n, 60_000)]).to.deep.equal([true, false]);
    now += 3_600_000;
    expect([budget.used, budget.left(["a"])]).to.deep.equal([0n, 50n]);
  });

  it("refill over a minute", () => {
    const limit = new RateLimit(2, clock);
    expect([limit.take("a"), limit.take("a"), limit.take("a"), limit.take("b")]).to.deep.equal([
      true,
      true,
      false,
      true,
    ]);
    now += 30_000;
    expect([limit.take("a"), limit.take("a")]).to.deep.equal([true, false]);
  });
});
