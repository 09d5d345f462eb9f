import { expect } from "chai";
import { flagNotes } from "../../src/scaffold/flag-changes";
import { findPreset, listPresets } from "../../src/scaffold/presets";
import { renderContract } from "../../src/scaffold/render-contract";
import { type ModuleOptions, resolveSettings } from "../../src/scaffold/settings";
import { refusal } from "../support/refusal";

const USDC = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const settings = (options: ModuleOptions, preset = "minimal") =>
  resolveSettings("Rebate", findPreset("module", preset), options);
const render = (options: ModuleOptions) => renderContract(findPreset("module"), "Rebate", settings(options));

describe("a preset's name", () => {
  it("may be typed in any case and with spaces", () => {
    for (const typed of ["Swap Intent", " SWAP_INTENT ", "swapintent"]) {
      expect(findPreset("module", typed).name).to.equal("swap-intent");
    }
  });

  it("gets the nearest one after a typo", async () => {
    expect(await refusal("UNKNOWN_PRESET", () => findPreset("module", "bakrun"))).to.include("mean backrun?");
    expect(await refusal("UNKNOWN_PRESET", () => findPreset("solver", "arb"))).to.include("mean arbitrage?");
    await refusal("UNKNOWN_PRESET", () => findPreset("module", "../solvers/direct"));
  });
});

describe("--with and --without", () => {
  it("take names in any case, with spaces inside or between them", () => {
    const { flags } = settings({ with: " Require Pre Ops, trustedophash userAuctioneer,", without: "REUSE-USER-OP" });
    expect(flags).to.deep.equal([
      "requirePreOps",
      "zeroSolvers",
      "userAuctioneer",
      "verifyCallChainHash",
      "trustedOpHash",
    ]);
  });

  it("add the hook that a flag calls for, and drop a comment that is not true any more", () => {
    const source = render({ with: "requirePostSolver", without: "zeroSolvers" });
    expect(source).to.include("function _postSolverCall(").and.not.include("_preSolverCall");
    expect(source).to.include("zeroSolvers: false,\n").and.include("requirePostSolver: true, //");
  });

  for (const [options, code, words] of [
    [{ with: "requirePreOp" }, "UNKNOWN_FLAG", "mean requirePreOps?"],
    [{ without: "zeroSlovers" }, "UNKNOWN_FLAG", "mean zeroSolvers?"],
    [{ with: "requirePostOps" }, "UNKNOWN_FLAG", "before 1.5"],
    [{ with: "exPostBids", without: "expostbids" }, "INVALID_ARGUMENT", "exPostBids"],
    [{ with: "exPostBids,invertBidValue" }, "ILLEGAL_CALL_CONFIG", "Rebate cannot use exPostBids with invertBidValue"],
    [{ with: "invertBidValue" }, "BREAKS_PRESET", "--preset invert-bid"],
  ] as const) {
    it(`refuse ${JSON.stringify(options)}`, async () => {
      expect(await refusal(code, () => settings(options))).to.include(words);
    });
  }

  it("refuse to switch off any hook that a preset has", async () => {
    for (const { name, flags } of listPresets("module")) {
      for (const flag of flags.filter((each) => /^require(PreOps|PreSolver|PostSolver)$/.test(each))) {
        expect(await refusal("BREAKS_PRESET", () => settings({ without: flag }, name))).to.include(`needs ${flag}: `);
      }
    }
  });

  it("refuse a quote that would fit any amount", async () => {
    for (const name of ["swap-intent", "invert-bid"]) {
      const message = await refusal("BREAKS_PRESET", () => settings({ with: "trustedOpHash" }, name));
      expect(message).to.include("cannot use trustedOpHash: a solver's signature would not cover the amounts");
    }
  });

  it("refuse a nonce that a stranger could spend, or for the minimal preset say so", async () => {
    for (const { name } of listPresets("module").slice(1)) {
      expect(await refusal("BREAKS_PRESET", () => settings({ without: "reuseUserOp" }, name))).to.include("nonce");
    }
    expect(flagNotes(settings({ without: "reuseUserOp" }).flags).join()).to.include("spending its nonce");
    for (const { flags } of listPresets("module")) expect(flagNotes(flags)).to.deep.equal([]);
  });

  for (const [preset, options, suggested] of [
    ["backrun", { without: "requirePreOps" }, undefined],
    ["oev", { with: "delegateUser" }, undefined],
    ["gas-sponsor", { with: "requireFulfillment" }, undefined],
    ["oev", { with: "invertBidValue", without: "requirePreOps" }, undefined],
    ["oev", { with: "invertBidValue,trustedOpHash" }, "invert-bid"],
  ] as const) {
    it(`suggest ${suggested ?? "no other preset"} for ${preset} with ${JSON.stringify(options)}`, async () => {
      const message = await refusal("BREAKS_PRESET", () => settings(options, preset));
      expect(/--preset ([\w-]+)/.exec(message)?.[1]).to.equal(suggested);
    });
  }
});

describe("the bid token and the limits", () => {
  it("go into the contract", () => {
    const limits = { solverGasLimit: "1,500,000", dappGasLimit: "9e5", bundlerSurcharge: "12.5%" };
    const source = render({ bidToken: ` ${USDC.toLowerCase()} `, ...limits });
    expect(source)
      .to.match(/address bidToken,\s+address governance_\s+\)/)
      .and.include("FixedBidToken(bidToken)");
    expect(source.toLowerCase()).not.to.include(USDC.toLowerCase());
    expect(source).to.match(/getSolverGasLimit.*\s+return 1_500_000;/);
    expect(source).to.match(/getDAppGasLimit.*\s+return 900_000;/);
    expect(source).to.match(/getBundlerSurchargeRate.*\s+return 1_250;/);
  });

  it("may name the native token, and no surcharge", () => {
    expect(render({ bidToken: "Native" })).to.equal(render({}));
    expect(render({ bundlerSurcharge: "0" })).to.match(/getBundlerSurchargeRate.*\s+return 0;/);
  });

  for (const options of [
    { bidToken: USDC.replace("fCD", "fcd") },
    { bidToken: `${USDC}; selfdestruct` },
    { bidToken: "" },
    { solverGasLimit: "1,5" },
    { solverGasLimit: "1.5" },
    { solverGasLimit: "1000" },
    { dappGasLimit: "-1" },
    { dappGasLimit: "4294967296" },
    { bundlerSurcharge: "0.1" },
  ]) {
    it(`refuse ${JSON.stringify(options)}`, () => refusal("INVALID_ARGUMENT", () => settings(options)));
  }

  it("refuse limits under which no auction fits in a transaction", async () => {
    expect(settings({ solverGasLimit: "8000000" }).solverGasLimit).to.equal(8_000_000);
    await refusal("GAS_CAP_EXCEEDED", () => settings({ solverGasLimit: "8000000", with: "exPostBids" }));
  });

  it("refuse a bid token where the intent decides it", () =>
    refusal("BREAKS_PRESET", () => settings({ bidToken: USDC }, "swap-intent")));
});
