import { expect } from "chai";
import { EventFragment, Fragment, FunctionFragment, type NamedFragment, type ParamType } from "ethers";
import { artifacts } from "hardhat";
import { SIGNATURES } from "./driver/recorded";

/** What the deployed Atlas lists and ours leaves out, with the reason. */
const LEFT_OUT: Record<string, string> = {
  "Atlas.DAppDisabled": "AtlasVerification emits it, and Atlas has no occasion to",
  "Atlas.DAppGovernanceChanged": "AtlasVerification emits it, and Atlas has no occasion to",
  "Atlas.NewDAppSignatory": "AtlasVerification emits it, and Atlas has no occasion to",
  "Atlas.RemovedDAppSignatory": "AtlasVerification emits it, and Atlas has no occasion to",
  "Atlas.GovernanceTransferStarted": "the module emits it, and Atlas has no occasion to",
  "Atlas.GovernanceTransferred": "the module emits it, and Atlas has no occasion to",
  "errors.SafeCastOverflowedUintToInt": "it is a library's error, for a cast that our runtime does not make",
};

/** Functions that we declare with a stricter mutability than is listed. Every call that works there works here. */
const STRICTER: Record<string, string> = {
  "Atlas.name": "pure",
  "Atlas.symbol": "pure",
  "Atlas.decimals": "pure",
  "Atlas.getExecutionEnvironment": "view",
};

/** The listed errors are one pool, whichever of these raises them. */
const ERROR_SOURCES = ["AtlasErrors", "Atlas", "AtlasVerification", "SolverBase"];

function fragmentsOf(contract: string): Fragment[] {
  const abi = artifacts.readArtifactSync(contract).abi as { type: string }[];
  return abi.filter(({ type }) => ["function", "event", "error"].includes(type)).map((entry) => Fragment.from(entry));
}

/** All that a caller or a decoder relies on. A struct's fields count by name too, because callers pass objects. */
function shapeOf(fragment: Fragment) {
  const typeOf = (param: ParamType) =>
    param.format("full").replace(/ \w+$/, (word) => (word === " indexed" ? word : ""));
  return {
    inputs: fragment.inputs.map(typeOf),
    ...(FunctionFragment.isFragment(fragment) && {
      outputs: fragment.outputs.map(typeOf),
      mutability: fragment.stateMutability,
    }),
    ...(EventFragment.isFragment(fragment) && { anonymous: fragment.anonymous }),
  };
}

describe("conformance: the deployed Atlas's signatures", () => {
  const listedNames: string[] = [];

  for (const [group, signatures] of Object.entries(SIGNATURES)) {
    describe(group, () => {
      let ours: Fragment[];
      before(() => {
        ours = (group === "errors" ? ERROR_SOURCES : [group]).flatMap(fragmentsOf);
      });

      for (const signature of signatures) {
        const listed = Fragment.from(signature) as NamedFragment;
        const name = `${group}.${listed.name}`;
        const counterpart = () => ours.find((own) => own.type === listed.type && own.format() === listed.format());
        listedNames.push(name);

        if (name in LEFT_OUT) {
          it(`leaves out ${listed.name}, because ${LEFT_OUT[name]}`, () => {
            expect(counterpart(), `take ${name} off the list`).to.equal(undefined);
          });
          continue;
        }
        it(`has ${listed.type} ${listed.name}`, () => {
          const own = counterpart();
          expect(own, signature).not.to.equal(undefined);
          expect(shapeOf(own!)).to.deep.equal({
            ...shapeOf(listed),
            ...(name in STRICTER && { mutability: STRICTER[name] }),
          });
        });
      }
    });
  }

  it("makes exceptions only for what is listed", () => {
    expect(listedNames).to.include.members(Object.keys({ ...LEFT_OUT, ...STRICTER }));
  });
});
