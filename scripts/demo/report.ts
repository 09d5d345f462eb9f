import { formatEther } from "ethers";

/** Who earned what, in wei. `earned` is read from the chain, and `reported` from the bot's own log. */
export interface Report {
  bots: { name: string; status: string; bid: bigint; earned: bigint; reported: bigint }[];
  recipients: { name: string; earned: bigint }[];
  seized: bigint;
  debtLeft: bigint;
  block: number;
}

/** A report as lines for a person. */
export function describeReport({ bots, recipients, seized, debtLeft, block }: Report): string[] {
  const ether = (wei: bigint): string => Number(formatEther(wei)).toFixed(6);
  const rows = [
    ["Who", "Outcome", "Bid (ETH)", "Earned (ETH)"],
    ...bots.map(({ name, status, bid, earned }) => [name, status, ether(bid), ether(earned)]),
    ...recipients.map(({ name, earned }) => [name, "", "", ether(earned)]),
  ];
  return [
    debtLeft === 0n
      ? `Block ${block} holds the update and the liquidation, which seized ${ether(seized)} WETH.`
      : "The position was not liquidated.",
    "",
    ...rows.map(
      ([who, outcome, bid, earned]) => who.padEnd(18) + outcome.padEnd(8) + bid.padStart(10) + earned.padStart(14),
    ),
    "",
    "A bot's earnings are net of its bid, gas and surcharges. The recipients share the winning bid.",
  ];
}
