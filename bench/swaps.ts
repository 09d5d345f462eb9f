// What a swap costs on chain. The figures are exact, so test/markets holds the target too.
import { type ContractTransactionResponse, dataLength, MaxUint256, parseEther } from "ethers";
import { encodeRoute } from "../src/solver";
import { type AtlasFixture, atlasFixture } from "../src/testing";
import { deployUniswapV3 } from "../test/support/uniswap-v3";
import { LibraryRouteRunner__factory, RouteRunner__factory, V3RouteRunner__factory } from "../typechain-types";
import type { Row } from "./measure";

const ONE = parseEther("1");
const RUNNERS = {
  oneKind: V3RouteRunner__factory,
  allKinds: RouteRunner__factory,
  library: LibraryRouteRunner__factory,
};

/**
 * The gas of a transaction that sells in one V3 pool. Each seller holds both tokens already, and Uniswap's router has an
 * unlimited allowance, which is its cheapest case.
 */
export async function swapGas(atlas: AtlasFixture): Promise<Record<keyof typeof RUNNERS | "uniswap", number>> {
  const { governance } = atlas.accounts;
  const [tokenIn, tokenOut] = [await atlas.deployToken(), await atlas.deployToken()];
  const v3 = await deployUniswapV3(atlas);
  const pool = await v3.deployFullRange([tokenIn, 10n ** 6n * ONE], [tokenOut, 10n ** 6n * ONE], 3_000);
  const gasOf = async (sent: Promise<ContractTransactionResponse>): Promise<number> =>
    Number((await (await sent).wait())!.gasUsed);
  const fund = async (seller: string): Promise<void> => {
    for (const token of [tokenIn, tokenOut]) await token.mint(seller, 10n * ONE);
  };

  const router = await v3.deploySwapRouter();
  await fund(governance.address);
  await tokenIn.connect(governance).approve(router, MaxUint256);
  const swap = [tokenIn, tokenOut, 3_000, governance, MaxUint256, ONE, 1, 0];
  // A pool's first swap sets storage that later ones only change.
  await router.exactInputSingle(swap);
  const gas = {
    uniswap: await gasOf(router.getFunction("exactInputSingle").send(swap)),
    oneKind: 0,
    allKinds: 0,
    library: 0,
  };

  const route = encodeRoute({
    hops: [
      {
        pool: { kind: "uniswap-v3", address: await pool.getAddress(), fee: 3_000 },
        tokenOut: await tokenOut.getAddress(),
      },
    ],
  });
  for (const name of Object.keys(RUNNERS) as (keyof typeof RUNNERS)[]) {
    const runner = await new RUNNERS[name](governance).deploy();
    await fund(await runner.getAddress());
    gas[name] = await gasOf(runner.run(route, tokenIn, ONE, tokenOut, 1));
  }
  return gas;
}

export async function swapRows(): Promise<Row[]> {
  const { ethers } = await import("hardhat");
  const gas = await swapGas(await atlasFixture(ethers));
  const against = {
    unit: "gas",
    baseline: { name: "Uniswap's SwapRouter", value: gas.uniswap },
    target: { times: 1 },
  } as const;
  return [
    { figure: "One V3 hop, UniswapV3Swaps", value: gas.oneKind, ...against },
    { figure: "One V3 hop, AllSwaps", value: gas.allKinds, ...against },
    { figure: "One V3 hop, SwapRoute", value: gas.library, ...against },
    { figure: "Creation code that sells over V3", unit: "bytes", value: dataLength(V3RouteRunner__factory.bytecode) },
    {
      figure: "Creation code with all kinds and functions",
      unit: "bytes",
      value: dataLength(RouteRunner__factory.bytecode),
    },
  ];
}
