import { expect } from "chai";
import { AbiCoder, concat, ErrorFragment, hexlify } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { renderPage, renderTree } from "../../src/explain";
import { toFragment } from "../../src/explain/names/abi";
import { describeRevert } from "../../src/explain/names/revert-data";
import { parseTrace } from "../../src/explain/trace/frame";
import type { TracedCall } from "../../src/hardhat/v2/call-tracer";
import { atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";
import { explainWithTrace } from "./support";

const SEED = 5;
const NESTED = ErrorFragment.from("Nested(string note, (uint256[] ids, bytes blob)[] items)");
const FRAGMENT = toFragment(JSON.parse(NESTED.format("json")));
const STRING = ErrorFragment.from("Error(string)");
const TAGS = "html|head|meta|title|style|body|article|h1|h2|dl|dt|dd|code|div|span|ol|li|b|p|svg|text|path|footer";

const bytes = fc.uint8Array({ maxLength: 200 }).map((data) => hexlify(data));
const word = fc.oneof(fc.bigInt(0n, 200n), fc.bigInt(0n, 2n ** 256n - 1n)).map((value) => ethers.toBeHex(value, 32));
const text = fc.string({
  unit: fc.oneof(fc.constantFrom(...'<>"&\\\n\x1b\u202e', "<script>"), fc.string({ unit: "binary", maxLength: 1 })),
  maxLength: 600,
  size: "max",
});
const encoded = ({ selector, inputs }: ErrorFragment, values: unknown[]) =>
  concat([selector, AbiCoder.defaultAbiCoder().encode(inputs, values)]);
const revertData = fc.oneof(
  bytes,
  fc
    .tuple(fc.constantFrom(STRING.selector, "0x4e487b71", NESTED.selector), fc.array(word, { maxLength: 10 }))
    .map(([selector, words]) => concat([selector, ...words])),
  text.map((message) => encoded(STRING, [message])),
  fc.tuple(text, bytes).map(([note, blob]) => encoded(NESTED, [note, [[[1, 2], blob]]])),
);
const flatten = (call: TracedCall): TracedCall[] => [call, ...(call.calls ?? []).flatMap(flatten)];

describe("explain, on random input", () => {
  it("makes one short, printable line of any revert data", () => {
    const property = fc.property(revertData, (output) => {
      const frame = parseTrace({ type: "CALL", output, error: "execution reverted" });
      const { text: line } = describeRevert(frame, (selector) => (selector === NESTED.selector ? FRAGMENT : undefined));
      expect(line).to.match(/^\P{C}{1,2500}$/u);
    });
    fc.assert(property, { seed: SEED, numRuns: 500 });
  });

  it("tells a metacall whatever is done to its trace", async () => {
    const atlas = await atlasFixture(ethers);
    const module = await atlas.mockModule({ flags: ["requirePreOps", "requirePreSolver", "requirePostSolver"] });
    const solvers = [(await atlas.mockSolver()).bid(2n, { fault: "underpay" }), (await atlas.mockSolver()).bid(1n)];
    const { hash } = await atlas.metacall({ module, call: { to: atlas.accounts.user.address }, solvers });
    const real: TracedCall = await ethers.provider.send("debug_traceTransaction", [hash, { tracer: "callTracer" }]);

    const change = fc.oneof(
      fc.record({ error: fc.oneof(text, fc.constantFrom("execution reverted", "out of gas")), output: revertData }),
      fc.record({ output: revertData }),
      fc.record({ input: bytes }),
      fc.record({ gas: word, gasUsed: word, value: word }),
      fc.constantFrom({ calls: [] }, { error: undefined }, { type: "DELEGATECALL" }, { to: undefined }),
      fc.dictionary(fc.constantFrom("type", "from", "gas", "output", "calls"), fc.jsonValue(), { maxKeys: 1 }),
    );
    const changes = fc.array(fc.tuple(fc.integer({ min: 1, max: flatten(real).length - 1 }), change), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.asyncProperty(changes, async (list) => {
      const frames = flatten(structuredClone(real));
      for (const [at, fields] of list) Object.assign(frames[at], fields);
      const explanation = await explainWithTrace(atlas, hash, () => frames[0]);
      expect(renderTree(explanation, false))
        .to.include(hash)
        .and.not.match(/(?!\n)\p{C}|undefined|NaN/u);
      expect(renderPage(explanation)).not.to.match(RegExp(`<(?!!doctype|/?(${TAGS})[ >])`));
    });
    await fc.assert(property, { seed: SEED, numRuns: 60 });
  });

  it("refuses a trace past its limits", async () => {
    const deep = Array.from({ length: 2_000 }).reduce((inner) => ({ type: "CALL", calls: [inner] }), { type: "CALL" });
    const wide = { type: "CALL", calls: Array(100_000).fill({ type: "CALL" }) };
    for (const trace of [deep, wide, { structLogs: [] }, null])
      await refusal("TRACE_UNUSABLE", () => parseTrace(trace));
  });
});
