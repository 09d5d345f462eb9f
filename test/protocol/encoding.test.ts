import { expect } from "chai";
import { getBytes, TypedDataEncoder, ZeroAddress } from "ethers";
import fc from "fast-check";
import { IAtlas__factory, IDAppControl__factory } from "../../src/generated";
import { signingDigest } from "../../src/protocol/hashes";
import { SIGNED_FIELDS } from "../../src/protocol/operations";
import { blankUserOperation } from "../../src/sdk/blank";
import { dAppConfigData, metacallData } from "../../src/sdk/calldata";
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
        expect(dAppConfigData(userOp)).to.equal(control.encodeFunctionData("getDAppConfig", [userOp]));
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

  it("takes numbers and bytes in every form that ethers does", () => {
    const forms = [
      { data: "0xabcd", gas: 16n },
      { data: "0xABCD", gas: "0x10" },
      { data: getBytes("0xabcd"), gas: 16 },
    ];
    const encoded = forms.map((form) => dAppConfigData({ ...blankUserOperation(ZeroAddress), ...form } as never));
    expect(new Set(encoded).size).to.equal(1);
  });

  it("names a malformed field, and does not repeat its value", async () => {
    const key = `0x${"ab".repeat(32)}`;
    const wrongChecksum = "0xF39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
    const faults = { from: key, to: wrongChecksum, gas: -1, callConfig: 2 ** 32, data: "0x123", nonce: undefined };
    for (const [name, value] of Object.entries(faults)) {
      const operation = { ...blankUserOperation(ZeroAddress), [name]: value };
      expect(await refusal("INVALID_ARGUMENT", () => dAppConfigData(operation)))
        .to.contain(`operation's ${name} `)
        .and.not.contain(key);
    }
  });
});
