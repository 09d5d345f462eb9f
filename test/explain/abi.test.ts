import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { ErrorFragment, Interface, ZeroAddress } from "ethers";
import fc from "fast-check";
import { readNameFlags, readUserNames } from "../../src/explain";
import { toFragment } from "../../src/explain/names/abi";
import { describeEvent, describeRevert } from "../../src/explain/names/revert-data";
import { parseTrace } from "../../src/explain/trace/frame";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

const ALICE = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
const fragmentsOf = (abi: unknown) => readUserNames({ abis: [abi] }).abi.map(toFragment);

const { type } = fc.letrec<{ type: string }>((tie) => ({
  type: fc
    .tuple(
      fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom("uint", "int", "uint8", "int24", "address", "bool", "string", "bytes", "bytes4"),
        fc
          .tuple(fc.constantFrom("tuple", ""), fc.array(tie("type"), { minLength: 1, maxLength: 3 }))
          .map(([keyword, parts]) => `${keyword}(${parts.map((part, i) => `${part} p${i}`).join(", ")})`),
      ),
      fc.constantFrom("", "", "[]", "[2]", "[][3]"),
    )
    .map((parts) => parts.join("")),
}));

describe("the ABIs and labels that explain is given", () => {
  it("reads a fragment as ethers does, from text, from JSON and from ethers' own object", () => {
    const property = fc.property(fc.array(type, { maxLength: 3 }), (types) => {
      const text = `error  Failed (${types.map((one, i) => `${one} a${i} `).join(",\n")})`;
      const expected = ErrorFragment.from(text);
      for (const fragment of fragmentsOf([text, JSON.parse(expected.format("json")), expected])) {
        expect(fragment?.selector).to.equal(expected.selector);
        expect(fragment?.inputs.map(({ name }) => name)).to.deep.equal(types.map((_, i) => `a${i}`));
      }
    });
    fc.assert(property, { seed: 5, numRuns: 100 });
  });

  it("takes viem's structs and lines of Solidity, and refuses a list of anything else", async () => {
    const [bad, transfer, failure] = fragmentsOf([
      "error Bad(Order order)",
      "struct Order { uint256 amount; }",
      "function transfer(address payable to, uint amount) external returns (bool);",
      "event Failure(uint error)",
    ]);
    expect(bad?.selector).to.equal(ErrorFragment.from("Bad((uint256))").selector);
    expect(transfer?.selector).to.equal("0xa9059cbb");
    expect(failure?.inputs[0].name).to.equal("error");
    for (const wrong of [[{ abi: [] }], [null], ["error Open(uint a"]]) {
      await refusal("INVALID_ARGUMENT", () => fragmentsOf(wrong));
    }
  });

  it("decodes structs, lists and indexed arguments", () => {
    const abi = new Interface([
      "error Failed((int8 a, string[] b)[] list, bytes4 tag)",
      "event Paid(uint8[] indexed list, bool ok, int256 indexed change, address to)",
    ]);
    const [error, event] = fragmentsOf(abi);
    const output = abi.encodeErrorResult("Failed", [[[-1, ["\0x", "é"]]], "0x01020304"]);
    const { text } = describeRevert(parseTrace({ type: "CALL", output, error: "reverted" }), () => error);
    expect(text).to.equal('Failed(list: [(-1, ["\\u{0}x", "é"])], tag: 0x01020304)');

    const topics = [event!.selector, `0x${"ab".repeat(32)}`, `0x${"ff".repeat(32)}`];
    const data = abi.getAbiCoder().encode(["bool", "address"], [true, ALICE]);
    expect(describeEvent({ address: ZeroAddress, topics, data, index: 0 }, event).text).to.equal(
      `Paid(list: hash ${topics[1]}, ok: true, change: -1, to: ${ALICE})`,
    );
  });

  it("says what is wrong with a file of labels", async () => {
    const labels = path.join(emptyFolder(), "labels.json");
    for (const [text, cause] of [
      [`{\n"${ALICE}": "Alice",\n}`, "line 3"],
      ["null", "not an object"],
      [`{ "Alice": "${ALICE}" }`, "address first"],
      [`{ "${ALICE}": "Alice", "${ALICE.toLowerCase()}": "Bob" }`, "two labels"],
    ]) {
      writeFileSync(labels, text);
      expect(await refusal("INVALID_ARGUMENT", () => readNameFlags({ labels }))).to.include(cause);
    }
    expect([...readNameFlags({ labels: `${ALICE}=Alice,` }).labels.values()]).to.deep.equal(["Alice"]);
  });
});
