import path from "node:path";
import {
  CosignedV2DutchOrder,
  DutchOrderBuilder,
  type UnsignedV2DutchOrder,
  V2DutchOrderBuilder,
} from "@uniswap/uniswapx-sdk";
import { Contract, ContractFactory, MaxUint256, parseEther, toQuantity, Wallet, ZeroAddress } from "ethers";
import { TestToken__factory, TestWETH__factory, UniswapXFiller__factory } from "../../src/generated";
import {
  createRouter,
  type DutchOrder,
  type SignedOrder,
  uniswapV2,
  uniswapV3,
  walletSubmitter,
} from "../../src/solver";
import { provide } from "./provide";
import { SilentToken__factory } from "../../typechain-types";
import { privateEthers } from "./network";
import { QUICK } from "./submitting";
import { deployUniswapV2 } from "./uniswap-v2";
import { deployUniswapV3 } from "./uniswap-v3";

const SDK = path.dirname(require.resolve("@uniswap/uniswapx-sdk"));
const load = module.require.bind(module);

/** A contract that the UniswapX SDK ships, such as Permit2. */
export const sdkBuild = (name: string) =>
  load(path.join(SDK, "contracts", "factories", `${name}__factory.js`))[`${name}__factory`];
const { BigNumber } = load(require.resolve("ethers", { paths: [SDK] }));
const big = (value: bigint | number) => BigNumber.from(String(value));

export const ONE = parseEther("1");
export const TYPES = ["exclusive-dutch", "v2-dutch"] as const;
/** So long that the seconds which a test takes move an amount by very little. */
export const DECAY = 1_000_000;

type Range = [token: string, start: bigint, end?: bigint];

export interface OrderSpec {
  type?: DutchOrder["type"];
  input?: Range;
  outputs?: [...Range, recipient?: string][];
  /** Seconds from the latest block until the decay starts, and how long it lasts. */
  startsIn?: number;
  lasts?: number;
  exclusive?: [filler: string, overrideBps: number];
  overrides?: { input?: bigint; outputs?: bigint[] };
  nonce?: bigint;
  swapper?: string;
  reactor?: string;
  signer?: Wallet;
  cosigner?: Wallet;
}

/** The reactors and Permit2 that the UniswapX SDK ships, and V2 and V3 pools at a price of one, on a chain of their own. */
export async function deployUniswapX() {
  // Ahead of the wall clock, so that no deadline passes on a slow machine.
  const { provider, getSigners } = await privateEthers({ initialDate: new Date(Date.now() + 864e5).toISOString() });
  const [governance] = await getSigners();
  const [swapper, solver, rival, cosigner] = [1, 2, 3, 4].map(
    (key) => new Wallet(`0x${`0${key}`.repeat(32)}`, provider),
  );
  for (const { address } of [swapper, solver, rival])
    await provider.send("hardhat_setBalance", [address, toQuantity(1_000n * ONE)]);

  async function deploy(name: string, ...args: unknown[]) {
    const { abi, bytecode } = sdkBuild(name);
    const deployed = await new ContractFactory(abi, bytecode, governance).deploy(...args);
    return new Contract(await deployed.getAddress(), abi, governance);
  }
  const permit2 = await deploy("Permit2");
  const contracts = {
    "exclusive-dutch": await deploy("ExclusiveDutchOrderReactor", permit2, governance),
    "v2-dutch": await deploy("V2DutchOrderReactor", permit2, governance),
  };
  const reactors = TYPES.map((type) => ({ type, address: `${contracts[type].target}` }));

  const wethContract = await new TestWETH__factory(governance).deploy();
  const sold = `${(await new TestToken__factory(governance).deploy("Sold", "SOLD", 18)).target}`;
  // It behaves as USDT does, which is the hard case for approvals.
  const bought = `${(await new SilentToken__factory(governance).deploy()).target}`;
  const weth = `${wethContract.target}`;
  const token = (address: string, runner = swapper) => TestToken__factory.connect(address, runner);
  for (const each of [sold, bought, weth]) {
    for (const owner of [swapper, solver, rival]) await provide(wethContract, each, owner.address, 1_000n * ONE);
    await token(each).approve(permit2, MaxUint256);
    for (const { address } of reactors) await token(each, rival).approve(address, MaxUint256);
  }

  const chain = { accounts: { governance }, weth: wethContract } as never;
  const [v2, v3] = [await deployUniswapV2(chain), await deployUniswapV3(chain)];
  await v3.deployPool(sold, weth, 500, [[-1_000, 1_000, 10n ** 6n * ONE]]);
  await v2.deployPair([weth, 10n ** 5n * ONE], [bought, 10n ** 5n * ONE]);
  const sources = [
    uniswapV2({ factory: `${v2.factory.target}` }),
    uniswapV3({ factory: `${v3.factory.target}`, fees: [500] }),
  ];
  const router = createRouter({ provider, weth, sources, timeoutMs: 600_000 });
  const filler = await new UniswapXFiller__factory(governance).deploy(
    solver,
    weth,
    reactors.map(({ address }) => address),
  );

  const now = async () => (await provider.getBlock("latest"))!.timestamp;
  let nonces = 1_000n;

  /** An order built, hashed and encoded by the SDK. Unless told otherwise it leaves the filler about a tenth. */
  async function order(spec: OrderSpec = {}): Promise<SignedOrder & { hash: string; nonce: bigint; start: number }> {
    const { type = "exclusive-dutch", startsIn = DECAY, lasts = DECAY, nonce = nonces++ } = spec;
    const { input = [sold, 10n * ONE], outputs = [[bought, 9n * ONE]], exclusive = [ZeroAddress, 0] } = spec;
    const amounts = ([token, start, end = start]: Range) => ({ token, startAmount: big(start), endAmount: big(end) });
    const start = (await now()) + startsIn;
    const where = [31_337, spec.reactor ?? `${contracts[type].target}`, `${permit2.target}`] as const;
    const builder = type === "v2-dutch" ? new V2DutchOrderBuilder(...where) : new DutchOrderBuilder(...where);
    builder
      .deadline(start + lasts + DECAY)
      .swapper(spec.swapper ?? swapper.address)
      .nonce(big(nonce));
    builder
      .decayStartTime(start)
      .decayEndTime(start + lasts)
      .input(amounts(input));
    for (const [token, first, last, recipient = swapper.address] of outputs) {
      builder.output({ ...amounts([token, first, last]), recipient });
    }
    const [exclusiveFiller, exclusivityOverrideBps] = [exclusive[0], big(exclusive[1])];
    const cosign = (unsigned: UnsignedV2DutchOrder) => {
      const data = {
        ...{ decayStartTime: start, decayEndTime: start + lasts, exclusiveFiller, exclusivityOverrideBps },
        inputOverride: big(spec.overrides?.input ?? 0n),
        outputOverrides: (spec.overrides?.outputs ?? outputs.map(() => 0n)).map(big),
      };
      const { serialized } = (spec.cosigner ?? cosigner).signingKey.sign(unsigned.cosignatureHash(data));
      return CosignedV2DutchOrder.fromUnsignedOrder(unsigned, data, serialized);
    };
    const built =
      builder instanceof DutchOrderBuilder
        ? builder.exclusiveFiller(exclusiveFiller, exclusivityOverrideBps).build()
        : cosign(builder.cosigner(cosigner.address).buildPartial());
    const { domain, types, values } = built.permitData();
    const plain = JSON.parse(JSON.stringify(values), (_key, value) =>
      value?.type === "BigNumber" ? value.hex : value,
    );
    const signature = await (spec.signer ?? swapper).signTypedData(domain as object, types, plain);
    return { encodedOrder: built.serialize(), signature, hash: built.hash(), nonce, start };
  }

  return {
    ...{ provider, getSigners, governance, swapper, solver, rival, permit2, contracts, reactors, filler, router },
    ...{ sold, bought, weth, token, now, order },
    submitter: await walletSubmitter(solver, QUICK),
    mineAt: (timestamp: number) => provider.send("evm_mine", [timestamp]),
    balance: (account: string, asset: string) =>
      asset === ZeroAddress ? provider.getBalance(account) : token(asset).balanceOf(account),
    /** Fills an order from another account, with no help from the venue. */
    async rivalFills(
      { encodedOrder, signature }: SignedOrder,
      type: DutchOrder["type"] = "exclusive-dutch",
      overrides = {},
    ) {
      const reactor = contracts[type].connect(rival) as Contract;
      const { hash } = await reactor.execute([encodedOrder, signature], { gasLimit: 1_000_000, ...overrides });
      return provider.getTransactionReceipt(hash);
    },
  };
}

export type UniswapX = Awaited<ReturnType<typeof deployUniswapX>>;

let shared: Promise<UniswapX> | undefined;

/** One deployment for all the files of a worker. */
export const sharedUniswapX = () => (shared ??= deployUniswapX());
