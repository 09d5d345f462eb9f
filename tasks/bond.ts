import { bondRows } from "./describe-status";
import { operate, SENDING_PARAMETERS, where } from "./operating";
import { describeCall, table } from "./printing";
import { defineTask } from "./task";

/** `atlas:bond ACTION [AMOUNT]`: moves an account's atlETH into and out of its bond. */
export const bond = defineTask({
  name: "atlas:bond",
  description: "Bonds, unbonds, redeems or withdraws a solver owner's atlETH",
  parameters: {
    action: { kind: "positional", description: "bond, unbond, redeem or withdraw" },
    amount: { kind: "rest", description: "Whole tokens, such as 0.1, or all" },
    from: { kind: "option", description: "The account whose atlETH it is, instead of the network's first" },
    ...SENDING_PARAMETERS,
  },

  run: (args, host) => operate(host, args, (lib, site) => lib.moveBond(site, args)),

  describe(result) {
    const { address, atlas, network, transaction, calls } = result;
    const place = where(network);
    if (transaction) return ["", `Account on ${place}`, ...table({ address, ...bondRows(result), atlas: atlas.atlas })];
    return [
      ...calls.flatMap(({ from = "the solver's owner", ...call }) => describeCall({ ...call, from })),
      "",
      `Nothing was sent. It is meant for ${place}.`,
    ];
  },
});
