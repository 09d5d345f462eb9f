import { ZeroAddress } from "ethers";
import { encodeCallConfig, type Flag } from "../../src/protocol/flags";
import type { AtlasFixture, DrillReport, MetacallRequest } from "../../src/testing";
import { DrilledModule__factory } from "../../typechain-types";

// In the order of DrilledModule.Quirk.
const QUIRKS = [
  ...["None", "PrepaysSolver", "KeepsDeposit", "ChargesForLosers", "LeavesBid", "LeavesDepositUnsolved", "UnwrapsBid"],
  ...["ContributesBid", "PaysWinner", "PaysWinnerThroughModule", "PaysBundler"],
  ...["HeavyTogether", "HeavyUnsolved", "HeavyPreSolver", "HeavyPostSolver", "NearlyHeavy"],
  ...["SharesAndSponsors", "TipsBundler", "Borrows", "RefusesBids"],
] as const;

export const BID = 1_000_000n;
const DEPOSIT = 1_000n;

export interface Drilled {
  quirk: (typeof QUIRKS)[number];
  /** Of the bid and the deposit. Default: native. */
  token?: "token" | "weth";
  flags?: Flag[];
}

/** Deploys a funded `DrilledModule`, and gives a request that its solver wins. */
export async function deployDrilled(atlas: AtlasFixture, { quirk, token, flags = ["zeroSolvers"] }: Drilled) {
  const { user, governance } = atlas.accounts;
  const solver = await atlas.mockSolver();
  const erc20 = token === "token" ? await atlas.deployToken() : undefined;
  const asset = erc20 ?? (token ? atlas.weth : ZeroAddress);
  const config = encodeCallConfig(["requirePreOps", "delegateUser", ...flags]);
  const factory = new DrilledModule__factory();
  const module = await atlas.deployModule(factory, config, QUIRKS.indexOf(quirk), asset, asset, solver.address);
  await governance.sendTransaction({ to: module, value: BID });
  if (erc20) {
    await erc20.mint(user, DEPOSIT);
    await erc20.mint(module, BID);
    await erc20.connect(user).approve(atlas.addresses.atlas, DEPOSIT);
  }
  const deposits = !token && /Deposit|Prepays|Charges/.test(quirk);
  const call = await module.order.populateTransaction({ value: deposits ? DEPOSIT : 0n });
  return { module, solver, request: { module, call, solvers: [solver.bid(BID)] } satisfies MetacallRequest };
}

/** The error of a drill that must fail. */
export async function failureOf(drill: Promise<DrillReport>): Promise<Error & { report: DrillReport }> {
  const error = (await drill.then(
    (report) => new Error(`The drill passed:\n${String(report)}`),
    (thrown: unknown) => thrown,
  )) as Error & { code?: string; report: DrillReport };
  if (error.code !== "DRILL_FAILED") throw error;
  return error;
}
