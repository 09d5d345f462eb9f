// What users pay on chain for the bases. The figures are exact, so test/gas pins them too.
import { dataLength, parseEther } from "ethers";
import { atlasFixture } from "../src/testing";
import { startAnvil } from "../test/support/anvil";
import { EmptyModule__factory, EmptySolver__factory } from "../typechain-types";
import type { Row } from "./measure";

interface Frame {
  to: string;
  input: string;
  gasUsed: string;
  calls?: Frame[];
}

/** Sizes in bytes and gas, the latter with each frame's inner calls. */
export interface ChainCosts {
  moduleSize: number;
  moduleGas: number;
  moduleFrames: Record<string, number>;
  solverSize: number;
  solverGas: number;
}

/** Our limits, beside the figures recorded for FastLane's bases, whose sources are not ours to build. */
export const CHAIN_TARGETS = {
  moduleSize: { fastLane: 6_497, max: 5_500 },
  moduleGas: { fastLane: 15_928, max: 13_500 },
  solverGas: { fastLane: 16_921, max: 16_921 },
};

const MODULE_FRAMES = ["getDAppConfig", "preOpsCall", "preSolverCall", "postSolverCall", "allocateValueCall"] as const;

/** Traces one won metacall of a module with four empty hooks and a solver with an empty strategy, on anvil. */
export async function chainCosts(): Promise<ChainCosts> {
  const { provider, ...anvil } = await startAnvil({ hardfork: "cancun" });
  try {
    const atlas = await atlasFixture({ provider, getSigners: () => provider.listAccounts() });
    const module = await atlas.deployModule(new EmptyModule__factory());
    const solver = await atlas.deploySolver(new EmptySolver__factory());
    const { governance, user } = atlas.accounts;
    await (await governance.sendTransaction({ to: solver.contract, value: parseEther("1") })).wait();

    const bid = solver.bid(1_000n, { data: solver.contract.interface.encodeFunctionData("run") });
    const { status, receipt } = await atlas.metacall({ module, call: { to: user, data: "0x" }, solvers: [bid] });
    if (status !== "won") throw new Error(`The measured metacall ended as ${status}.`);

    const trace = (await provider.send("debug_traceTransaction", [receipt.hash, { tracer: "callTracer" }])) as Frame;
    const gasOf = (address: string, selector: string): number => {
      const found = flatten(trace).filter(
        ({ to, input }) => to === address.toLowerCase() && input.startsWith(selector),
      );
      if (found.length !== 1) throw new Error(`The trace has ${found.length} calls of ${selector}.`);
      return Number(found[0].gasUsed);
    };
    const [moduleAddress, solverAddress] = [await module.getAddress(), await solver.contract.getAddress()];
    const frames = MODULE_FRAMES.map(
      (name) => [name, gasOf(moduleAddress, module.interface.getFunction(name).selector)] as const,
    );
    return {
      moduleSize: dataLength(await provider.getCode(moduleAddress)),
      moduleGas: frames.reduce((sum, [, gas]) => sum + gas, 0),
      moduleFrames: Object.fromEntries(frames),
      solverSize: dataLength(await provider.getCode(solverAddress)),
      solverGas: gasOf(solverAddress, solver.contract.interface.getFunction("atlasSolverCall").selector),
    };
  } finally {
    await anvil.stop();
  }
}

function flatten(frame: Frame): Frame[] {
  return [frame, ...(frame.calls ?? []).flatMap(flatten)];
}

/** The three figures that have a target. */
export async function chainRows(): Promise<Row[]> {
  const costs = await chainCosts();
  const row = (key: keyof typeof CHAIN_TARGETS, figure: string, unit: Row["unit"]): Row => {
    const { fastLane, max } = CHAIN_TARGETS[key];
    return {
      figure,
      unit,
      value: costs[key],
      baseline: { name: "FastLane's, recorded", value: fastLane },
      target: { max },
    };
  };
  return [
    row("moduleSize", "code of a module with four empty hooks", "bytes"),
    row("moduleGas", "its config read and four hooks", "gas"),
    row("solverGas", "a SolverBase frame, empty strategy", "gas"),
  ];
}
