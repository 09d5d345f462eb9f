import { bondRows } from "./describe-status";
import { operate, SENDING_PARAMETERS } from "./operating";
import { describeCall, table, where } from "./printing";
import { defineTask } from "./task";

/** `atlas:bond ACTION [AMOUNT]`: moves an account's atlETH into and out of its bond. */
export const bond = defineTask({
  name: "atlas:bond",
  description: "Bonds, unbonds, redeems or withdraws the atlETH of an account that bids",
  parameters: {
    action: { kind: "positional", description: "bond, unbond, redeem or withdraw" },
    amount: { kind: "rest", description: "Whole tokens such as 0.1, an amount with its unit such as 1e18 wei, or all" },
    from: { kind: "option", description: "The account whose atlETH it is, instead of the network's first" },
    solver: {
      kind: "option",
      description: "A solver's name or address: use its Atlas, and the account that bids for it",
    },
    ...SENDING_PARAMETERS,
  },

  run: (args, host) => operate(host, args, (lib, context) => lib.moveBond(context, args)),

  describe(result) {
    const { address, atlas, network, transaction, calls } = result;
    const place = where(network);
    const rows = { address, "bids for": result.bidsFor?.join(", ") || undefined, ...bondRows(result, network) };
    if (transaction) return ["", `Account on ${place}`, ...table({ ...rows, atlas: atlas.atlas })];
    return [
      ...calls.flatMap(({ from = "the account that bids", ...call }) => describeCall({ ...call, from })),
      "",
      `Nothing was sent. It is meant for ${place}.`,
    ];
  },
});
