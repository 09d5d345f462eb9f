import { expect } from "chai";
import type { GasFigures, Observation } from "./driver/case";
import { differences, gasRatios } from "./driver/compare";
import { recordedCases } from "./driver/recorded";

const GAS: GasFigures = { used: 1000, refund: 2000, surcharge: 200, "solver0 charge": 1000, "solver1 charge": 0 };
const WON: Observation = {
  auctionWon: true,
  events: ["First()", "Second()"],
  changes: { "user token": "5" },
  gas: GAS,
};
const LOST: Observation = { ...WON, auctionWon: false };
const REFUSED: Observation = { ...LOST, events: [] };

const failedChecks = (expected: Observation, seen: Observation) =>
  differences([expected], [seen]).map(({ check }) => check);
const failedWithGas = (expected: Observation, gas: Partial<GasFigures>) =>
  failedChecks(expected, { ...expected, gas: { ...GAS, ...gas } as GasFigures });

describe("conformance: the comparison", () => {
  const recorded = [...recordedCases("named"), ...recordedCases("mixed")].flatMap((each) => each.expect);

  it("accepts the recording itself", () => {
    expect(differences(recorded, structuredClone(recorded))).to.deep.equal([]);
  });

  const changed: Required<Omit<Observation, "gas">> = {
    constructorReverts: "Other()",
    reverts: "Other()",
    returns: ["other"],
    events: ["Other()"],
    gasLimit: "1",
    simUser: "false 9 9",
    simSolvers: "false 9 9",
    simFirstSolver: "false 9 9",
    maxWinCharge: "1",
    sorted: "@stranger",
    auctionWon: false,
    changes: { "user token": "1" },
    nonceSpent: false,
    booksBalance: false,
  };
  for (const [check, value] of Object.entries(changed)) {
    it(`fails where ${check} is changed, missing or not expected`, () => {
      const key = check as keyof typeof changed;
      const original = { ...recorded.find((step) => step[key]), gas: undefined };
      const { [key]: _dropped, ...without } = original;
      expect(failedChecks(original, { ...original, [key]: value })).to.deep.equal([check]);
      expect(failedChecks(original, without)).to.deep.equal([check]);
      expect(failedChecks(without, original)).to.deep.equal([check]);
    });
  }

  it("fails on events in another order, and on a balance that is off by one", () => {
    expect(failedChecks(WON, { ...WON, events: ["Second()", "First()"] })).to.deep.equal(["events"]);
    expect(failedChecks(WON, { ...WON, changes: { "user token": "6" } })).to.deep.equal(["changes"]);
  });

  it("names a step that did not run", () => {
    expect(differences([WON, { reverts: "Late()" }], [WON])).to.deep.equal([
      { step: 1, check: "reverts", expected: "Late()", seen: undefined },
    ]);
  });

  for (const figure of ["used", "solver0 charge"]) {
    it(`holds gas.${figure} to 0.65 to 1.15 times the recorded figure`, () => {
      for (const step of [WON, LOST]) {
        for (const gas of [650, 1150]) expect(failedWithGas(step, { [figure]: gas })).to.deep.equal([]);
        for (const gas of [649, 1151]) expect(failedWithGas(step, { [figure]: gas })).to.deep.equal([`gas.${figure}`]);
      }
    });
  }

  it("holds a winner's refund and surcharge to the same band", () => {
    expect(failedWithGas(WON, { refund: 2300, surcharge: 230 })).to.deep.equal([]);
    expect(failedWithGas(WON, { refund: 2310, surcharge: 231 })).to.deep.equal(["gas.refund", "gas.surcharge"]);
  });

  it("holds a winner's refund over surcharge to 4%", () => {
    for (const refund of [1921, 2079]) expect(failedWithGas(WON, { refund })).to.deep.equal([]);
    for (const refund of [1919, 2081]) expect(failedWithGas(WON, { refund })).to.deep.equal(["refund over surcharge"]);
  });

  it("compares the refund, and its sum with the surcharge, where nobody won", () => {
    expect(failedWithGas(LOST, { surcharge: 0 })).to.deep.equal([]);
    expect(failedWithGas(LOST, { surcharge: 531 })).to.deep.equal(["gas.refund + surcharge"]);
    expect(failedWithGas(LOST, { refund: 1299, surcharge: 901 })).to.deep.equal(["gas.refund"]);
  });

  it("leaves out only the gas used where a bundle was refused", () => {
    expect(failedWithGas(REFUSED, { used: 1, "solver0 charge": 1 })).to.deep.equal(["gas.solver0 charge"]);
  });

  it("holds a recorded zero to zero", () => {
    expect(failedWithGas(WON, { "solver1 charge": 1 })).to.deep.equal(["gas.solver1 charge"]);
  });

  it("fails where the gas figures are missing", () => {
    expect(failedChecks(WON, { ...WON, gas: undefined })).to.deep.equal(Object.keys(GAS).map((name) => `gas.${name}`));
  });

  it("takes gas ratios from the metacalls alone", () => {
    expect(gasRatios([{}, WON], [{}, { ...WON, gas: { ...GAS, used: 800 } }])).to.deep.equal([0.8]);
  });
});
