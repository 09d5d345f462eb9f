import { expect } from "chai";
import { Wallet } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import * as wire from "../../src/protocol/gateway-wire";
import { atlasFixture } from "../../src/testing";
import { connectBot, gateways, solution } from "./bot";

describe("the gateway's JSON-RPC", () => {
  const start = gateways();
  const call = { to: Wallet.createRandom().address };
  const request = (method, params, id = 1) => ({ jsonrpc: "2.0", id, method, params });
  const notification = { jsonrpc: "2.0", method: "nothing" };
  const summary = (reply) => (Array.isArray(reply) ? reply.map(summary) : `${reply.id} ${reply.error?.code}`);
  let atlas, module, solver, gateway, bot;
  const postText = (body: string) => fetch(gateway.httpUrl, { method: "POST", body });
  before(async () => {
    atlas = await atlasFixture(ethers);
    [module, solver] = [await atlas.mockModule(), await atlas.mockSolver()];
  });
  beforeEach(async () => ({ gateway, bot } = await start(atlas)));

  it("gives the standard errors on both transports", async () => {
    const cases = [
      ["{", "null -32700"],
      ["", "null -32700"],
      ["null", "null -32600"],
      ["[]", "null -32600"],
      [Array(33).fill(notification), "null -32600"],
      [{ id: 7, method: "nothing" }, "7 -32600"],
      [request(5, []), "1 -32600"],
      [request("nothing", "text"), "1 -32600"],
      [request("nothing", [], {}), "null -32600"],
      [request("constructor", [], "a"), "a -32601"],
      [request("__proto__", [], null), "null -32601"],
      [
        [1, notification, request("nothing", [], 0)],
        ["null -32600", "0 -32601"],
      ],
    ];
    for (const [message, expected] of cases) {
      const text = typeof message === "string" ? message : JSON.stringify(message);
      bot.socket.send(text);
      expect(summary(await bot.reply()), text).to.deep.equal(expected);
      expect(summary(await (await postText(text)).json()), text).to.deep.equal(expected);
    }
  });

  it("answers no notification, and echoes an id that is too big for a double", async () => {
    for (const text of [notification, [notification, notification]].map((message) => JSON.stringify(message))) {
      bot.socket.send(text);
      expect((await postText(`\uFEFF${text}`)).status).to.equal(204);
    }
    const ids = ["1700000000123456789", "1700000000123456790"];
    bot.socket.send(`[${ids.map((id) => `{"jsonrpc":"2.0","id": ${id},"method":"nothing"}`)}]`);
    expect((await bot.rawReply()).match(/(?<="id":)\d+/g)).to.deep.equal(ids);
  });

  it("serves each method on its own transport only", async () => {
    for (const method of [wire.METHODS.submit, wire.METHODS.subscribe]) {
      expect(summary(await (await postText(JSON.stringify(request(method, [{}])))).json())).to.equal("1 -32601");
    }
    expect((await bot.call(wire.METHODS.result, [{}])).error.code).to.equal(-32601);
    expect((await bot.call(wire.METHODS.subscribe, ["newHeads"])).error.code).to.equal(-32602);
    expect((await fetch(gateway.httpUrl)).status).to.equal(405);
  });

  it("names the malformed field of a bid, and takes what the client's encoders write", async () => {
    const ended = gateway.auction({ module, call, bids: 1 });
    const { result: notification } = wire.notificationSchema.parse((await bot.notification()).params);
    const { auction_solution: sound } = await solution(atlas, notification, solver.bid(1n));
    const solverOp = { ...sound, deadline: 0n, maxFeePerGas: notification.partial_user_operation.maxFeePerGas };
    const submission = wire.encodeSubmission(notification.auction_id, solverOp);
    const faults = {
      gas: "0x01",
      value: 0,
      bidAmount: `0x1${"0".repeat(64)}`,
      data: "0x1",
      solver: "0x",
      to: undefined,
    };
    for (const [field, value] of Object.entries(faults)) {
      const { error } = await bot.submit({
        ...submission,
        auction_solution: { ...submission.auction_solution, [field]: value },
      });
      expect(error.code).to.equal(-32602);
      expect(error.message).to.include(`auction_solution.${field}: must`);
    }
    expect(wire.receivedSchema.parse((await bot.submit({ ...submission, unknown: 1 })).result)).to.equal(null);
    expect(await ended).to.be.wonBy(solver);
  });

  it("survives a fuzz of messages in mid-auction, and answers each as JSON-RPC", async () => {
    const ended = gateway.auction({ module, call, bids: 1 });
    const sound = await solution(atlas, await bot.notice(), solver.bid(1n));
    const junk = fc.jsonValue({ maxDepth: 2 });
    const methods = fc.constantFrom(...Object.values(wire.METHODS), "gateway_openAuction", "gateway_getAuction");
    const field = fc.constantFrom(...Object.keys(sound.auction_solution));
    const spoiled = fc.tuple(field, junk).map(([name, value]) => ({
      ...sound,
      auction_solution: { ...sound.auction_solution, [name]: value },
    }));
    const params = fc.oneof(junk, fc.tuple(junk), fc.tuple(spoiled));
    const one = fc.record({ jsonrpc: fc.constant("2.0"), id: fc.oneof(fc.nat(), junk), method: methods, params });
    const json = fc.oneof(junk, one, fc.array(one, { maxLength: 3 })).map((value) => JSON.stringify(value));
    const cut = fc.tuple(json, fc.nat(60)).map(([text, length]) => text.slice(0, length));
    const fuzzer = await connectBot(gateway.url);

    const property = fc.asyncProperty(fc.oneof(json, json, cut), fc.boolean(), async (text, binary) => {
      fuzzer.socket.send(text, { binary });
      for (const reply of [await fuzzer.reply(), await (await postText(text)).json()].flat()) {
        expect(reply).to.have.all.keys("jsonrpc", "id", "error");
        expect(reply.error.code).to.be.oneOf([-32700, -32600, -32601, -32602]);
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 150, examples: [["[".repeat(60_000) + "]".repeat(60_000), false]] });
    await bot.submit(sound);
    expect(await ended).to.be.wonBy(solver);
  });
});
