import { expect } from "chai";
import { MaxUint256, Wallet, ZeroAddress, ZeroHash } from "ethers";
import fc from "fast-check";
import { ObjectiveControl__factory } from "../../src/generated";
import { buildObjective, buildPlan, decodeObjective, orderCalls } from "../../src/sdk";
import { refusal } from "../support/refusal";

const to = Wallet.createRandom().address;
const graph = (...needs: number[][]) => ({ calls: needs.map((dependsOn) => ({ to, dependsOn })) });

describe("orderCalls", () => {
  it("orders any graph without a cycle, and keeps an order that works", () => {
    const acyclic = fc.array(fc.array(fc.nat(), { maxLength: 4 }), { minLength: 1, maxLength: 12 }).chain((picks) => {
      const needs = picks.map((list, call) => (call === 0 ? [] : list.map((pick) => pick % call)));
      return fc.tuple(fc.constant(needs), fc.shuffledSubarray([...needs.keys()], { minLength: needs.length }));
    });
    fc.assert(
      fc.property(acyclic, ([needs, places]) => {
        expect(orderCalls(graph(...needs))).to.deep.equal([...needs.keys()]);
        const shuffled = places.map((call) => needs[call].map((needed) => places.indexOf(needed)));
        const order = orderCalls(graph(...shuffled));
        expect(order).to.have.members([...needs.keys()]);
        for (const [step, call] of order.entries()) expect(order.slice(0, step)).to.include.members(shuffled[call]);
      }),
      { seed: 8 },
    );
  });

  it("names the calls of a cycle, and none that only lead to it", async () => {
    expect(await refusal("DEPENDENCY_CYCLE", () => orderCalls(graph([1], [3], [1], [4, 2], [])))).to.include(
      ": 1 → 3 → 2 → 1.",
    );
    expect(await refusal("DEPENDENCY_CYCLE", () => buildObjective(graph([], [1])))).to.include(": 1 → 1.");
  });

  it("copes with a chain of 50,000 calls, and abridges a cycle of that length", async () => {
    const calls = Array.from({ length: 50_000 }, (_, call) => ({ dependsOn: [call + 1] }));
    expect(orderCalls({ calls: [...calls, {}] })[0]).to.equal(50_000);
    const message = await refusal("DEPENDENCY_CYCLE", () => orderCalls({ calls: [...calls, { dependsOn: [0] }] }));
    expect(message).to.include("11 → 49989 more → 0.");
  });
});

describe("buildObjective", () => {
  it("fills in the defaults", async () => {
    const call = { to, value: 0n, gas: 500_000n, data: "0x", dependsOn: [], expectedReturn: "0x" };
    expect(await buildObjective({ calls: [{ to: to.toLowerCase() }] })).to.deep.equal({
      appId: ZeroHash,
      calls: [{ ...call, skippable: false, exposeReturn: false, checkReturn: false }],
      spend: [],
      minimums: [],
      tip: { token: ZeroAddress, amount: 0n },
    });
  });

  it("gives what decodeObjective reads back from the user's call", async () => {
    const amount = { token: to, amount: 5n };
    const objective = await buildObjective({
      calls: [
        { to, skippable: true },
        { to, data: "0x12", value: 3, gas: 9, dependsOn: [0], exposeReturn: true, expectedReturn: "0x34" },
      ],
      spend: [amount],
      minimums: [{ token: ZeroAddress, amount: 1n }, amount],
      tip: amount,
    });
    const data = ObjectiveControl__factory.createInterface().encodeFunctionData("pursue", [objective]);

    expect(decodeObjective(data)).to.deep.equal(objective);
    for (const broken of ["0x", data.slice(0, -64), `0xffffffff${data.slice(10)}`]) {
      await refusal("INVALID_ARGUMENT", () => decodeObjective(broken));
    }
  });

  it("refuses a mistake, and says where it is", async () => {
    const [calls, one] = [[{ to }], { token: to, amount: 1n }];
    const mistakes = {
      "the objective is not an object": undefined,
      "no calls": { calls: [] },
      '"minimum" is not a field of the objective': { calls, minimum: [one] },
      '"dependOn" is not a field of calls[1]': { calls: [{ to }, { to, dependOn: [0] }] },
      "calls[0] is not an object": { calls: [Promise.resolve({ to })] },
      "calls[0].dependsOn names a call": graph([1]),
      "calls[0].dependsOn is not a list": { calls: [{ to, dependsOn: 0 }] },
      "calls[0].skippable is not a boolean": { calls: [{ to, skippable: "false" }] },
      "calls[0].expectedReturn is not bytes": { calls: [{ to, expectedReturn: null }] },
      "appId is not 32 bytes": { calls, appId: "0x01" },
      "minimums has a token twice": { calls, minimums: [one, { ...one, token: to.toLowerCase() }] },
      "spend[0].amount is not a whole number": { calls, spend: [{ token: to, amount: -1n }] },
      "native token": { calls, tip: { token: ZeroAddress, amount: 1n } },
    };
    for (const [words, request] of Object.entries(mistakes)) {
      expect(await refusal("INVALID_ARGUMENT", () => buildObjective(request as never))).to.include(words);
    }
  });
});

describe("buildPlan", () => {
  const objective = () =>
    buildObjective({
      calls: [
        { to, dependsOn: [1] },
        { to, expectedReturn: "0xAA" },
        { to, skippable: true },
      ],
    });

  it("runs every call by default, and takes the solver's steps as bytes or transactions", async () => {
    expect(buildPlan(await objective()).steps.map(({ call }) => call)).to.deep.equal([1n, 0n, 2n]);
    const request = {
      steps: ["0x01", 1, { data: "0x02" }, 0],
      claims: { 1: "0xaa" },
      hints: { b: "0x", a: Uint8Array.of(3) },
    };
    expect(buildPlan(await objective(), request)).to.deep.equal({
      steps: [
        { call: MaxUint256, data: "0x01" },
        { call: 1n, data: "0x" },
        { call: MaxUint256, data: "0x02" },
        { call: 0n, data: "0x" },
      ],
      claims: [{ call: 1n, data: "0xaa" }],
      hints: [
        { key: "a", value: "0x03" },
        { key: "b", value: "0x" },
      ],
      validatorSignature: "0x",
    });
  });

  it("refuses a plan that the module would", async () => {
    const plans = {
      "leaves out call 0": { steps: [1] },
      "Step 2 repeats call 1": { steps: [1, 0, 1] },
      "Step 0 runs call 0, which depends on call 1": { steps: [0, 1] },
      "call 2, and skips it": { steps: [1, 0], claims: { 2: "0x" } },
      "not what the user expects": { claims: { 1: "0xbb" } },
    };
    for (const [words, request] of Object.entries(plans)) {
      expect(await refusal("INVALID_PLAN", async () => buildPlan(await objective(), request))).to.include(words);
    }
  });

  it("refuses what is no plan", async () => {
    for (const request of [
      { step: [] },
      { steps: [3] },
      { steps: [1, 0, 2n] },
      { claims: { "": "0x" } },
      { hints: new Map() },
      { hints: { a: "text" } },
    ]) {
      await refusal("INVALID_ARGUMENT", async () => buildPlan(await objective(), request as never));
    }
  });
});
