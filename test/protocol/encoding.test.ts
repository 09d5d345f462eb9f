import { expect } from "chai";
import { type ErrorFragment, getBytes, Interface, TypedDataEncoder, ZeroAddress } from "ethers";
import fc from "fast-check";
import { AtlasErrors__factory, IAtlas__factory, IDAppControl__factory } from "../../src/generated";
import { signingDigest } from "../../src/protocol/hashes";
import { SIGNED_FIELDS } from "../../src/protocol/operations";
import { blankUserOperation } from "../../src/protocol/blank";
import { metacallData, userOperationData } from "../../src/protocol/calldata";
import { decodeRevert } from "../../src/protocol/revert";
import { refusal } from "../support/refusal";
import { dAppOp, holds, solverOp, userOp } from "./arbitraries";

const [atlas, control] = [IAtlas__factory.createInterface(), IDAppControl__factory.createInterface()];
const domain = { name: "AtlasVerification", version: "1.6", chainId: 8453n, verifyingContract: ZeroAddress };
const bundles = fc.record({ userOp: userOp(), solverOps: fc.array(solverOp(), { maxLength: 3 }), dAppOp: dAppOp });

describe("the operations' own encoder", () => {
  it("gives the calldata and digests that ethers does", () =>
    holds(
      fc.asyncProperty(bundles, async (bundle) => {
        const { userOp, solverOps, dAppOp } = bundle;
        const expected = atlas.encodeFunctionData("metacall", [userOp, solverOps, dAppOp, userOp.from]);
        expect(metacallData(bundle, userOp.from)).to.equal(expected);
        expect(userOperationData("getDAppConfig", userOp)).to.equal(
          control.encodeFunctionData("getDAppConfig", [userOp]),
        );
        const signed = { UserOperation: [userOp], SolverOperation: solverOps, DAppOperation: [dAppOp] };
        for (const type of Object.keys(signed) as (keyof typeof signed)[]) {
          for (const operation of signed[type]) {
            const digest = TypedDataEncoder.hash(domain, { [type]: SIGNED_FIELDS[type] }, operation);
            expect(signingDigest(domain, type, operation)).to.equal(digest);
          }
        }
      }),
      60,
    ));

  it("decodes Atlas's errors as ethers does", () => {
    const errors = new Interface([...AtlasErrors__factory.abi, "error Error(string)", "error Panic(uint256)"]);
    const samples: Record<string, unknown> = { address: "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266", string: "né" };
    for (const error of errors.fragments as ErrorFragment[]) {
      const args = error.inputs.map(({ type }) => samples[type] ?? 7n);
      const data = errors.encodeErrorResult(error, args);
      expect(decodeRevert(data)).to.deep.equal({ name: error.name, args, data });
      if (args.length > 0) expect(decodeRevert(data.slice(0, 20)).name).to.equal(undefined);
    }
  });

  it("takes numbers and bytes in every form that ethers does", () => {
    const forms = [
      { data: "0xabcd", gas: 16n },
      { data: "0xABCD", gas: "0x10" },
      { data: getBytes("0xabcd"), gas: 16 },
    ];
    const encoded = forms.map((form) =>
      userOperationData("getDAppConfig", { ...blankUserOperation(ZeroAddress), ...form } as never),
    );
    expect(new Set(encoded).size).to.equal(1);
  });

  it("names a malformed field, and does not repeat its value", async () => {
    const key = `0x${"ab".repeat(32)}`;
    const wrongChecksum = "0xF39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
    const faults = { from: key, to: wrongChecksum, gas: -1, callConfig: 2 ** 32, data: "0x123", nonce: undefined };
    for (const [name, value] of Object.entries(faults)) {
      const operation = { ...blankUserOperation(ZeroAddress), [name]: value };
      expect(await refusal("INVALID_ARGUMENT", () => userOperationData("getDAppConfig", operation)))
        .to.contain(`operation's ${name} `)
        .and.not.contain(key);
    }
  });
});
