import { hexlify, randomBytes, Wallet, ZeroAddress, ZeroHash, zeroPadValue } from "ethers";
import { fixedPrices } from "../../src/solver";
import {
  DestinationSettler__factory,
  NarrowOriginSettler__factory,
  OriginSettler__factory,
  TestToken__factory,
} from "../../typechain-types";
import { startAnvil } from "./anvil";
import { deployed, payments, mine } from "./submitting";

export const [ORIGIN, DESTINATION] = [31_338, 31_339];
export const TEN = 10_000_000n;
export const word = (address: string) => zeroPadValue(address, 32);

/** Two chains with our ERC-7683 settlers and a six-decimal token each. Account 1 is the filler. */
export async function startCrossChain() {
  const [origin, destination] = await Promise.all([ORIGIN, DESTINATION].map((chainId) => startAnvil({ chainId })));
  const [user, owner, filler] = [origin.wallet(0), destination.wallet(0), destination.wallet(1)];
  const opener = await deployed(user, new OriginSettler__factory());
  const narrow = await deployed(user, new NarrowOriginSettler__factory());
  const input = await deployed(user, new TestToken__factory(), "Dollar", "USD", 6);
  const output = await deployed(owner, new TestToken__factory(), "Dollar", "USD", 6);
  // They answer a second fill by reverting, by doing nothing, and by paying again.
  const strict = await deployed(owner, new DestinationSettler__factory(), 0);
  const quiet = await deployed(owner, new DestinationSettler__factory(), 1);
  const careless = await deployed(owner, new DestinationSettler__factory(), 2);
  await mine(owner, await output.mint.populateTransaction(filler.address, 1000n * TEN));

  const priceRows = [
    { chainId: ORIGIN, token: input.address, decimals: 6, price: "1" },
    { chainId: DESTINATION, token: output.address, decimals: 6, price: "1" },
    { chainId: DESTINATION, token: ZeroAddress, decimals: 18, price: "100" },
  ];
  const read = async (data: string) =>
    BigInt(await destination.provider.send("eth_call", [{ to: output.address, data }]));

  /** An order that pays 11 tokens for 10. `takes` is what the destination settler really asks for. */
  function order({
    settler = careless.address,
    token = output.address,
    amount = TEN,
    takes = amount,
    pays = 11_000_000n,
  }: Terms = {}) {
    const recipient = Wallet.createRandom().address;
    return {
      recipient,
      user: user.address,
      originChainId: ORIGIN,
      openDeadline: 0,
      fillDeadline: Math.floor(Date.now() / 1000) + 3600,
      orderId: hexlify(randomBytes(32)),
      maxSpent: [{ token: word(token), amount, recipient: word(recipient), chainId: DESTINATION }],
      minReceived: [{ token: word(input.address), amount: pays, recipient: ZeroHash, chainId: ORIGIN }],
      fillInstructions: [
        {
          destinationChainId: DESTINATION,
          destinationSettler: word(settler),
          originData: payments([token, takes, recipient]),
        },
      ],
    };
  }

  return {
    ...{
      origin,
      destination,
      user,
      owner,
      filler,
      opener,
      narrow,
      input,
      output,
      strict,
      quiet,
      careless,
      order,
      priceRows,
    },
    prices: fixedPrices(priceRows),
    async open(opened: ReturnType<typeof order>, at: typeof opener | typeof narrow = opener) {
      await mine(user, await at.open.populateTransaction(opened));
      return opened;
    },
    balanceOf: (account: string) => read(output.interface.encodeFunctionData("balanceOf", [account])),
    allowance: (spender = careless.address) =>
      read(output.interface.encodeFunctionData("allowance", [filler.address, spender])),
    stop: () => Promise.all([origin.stop(), destination.stop()]),
  };
}

interface Terms {
  settler?: string;
  token?: string;
  amount?: bigint;
  takes?: bigint;
  pays?: bigint;
}

export type CrossChain = Awaited<ReturnType<typeof startCrossChain>>;
