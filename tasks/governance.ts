import { governanceRows, solverRows } from "./describe-status";
import { operate, SENDING_PARAMETERS } from "./operating";
import { describeCall, table, where } from "./printing";
import { defineTask } from "./task";

/** `atlas:governance ACTION MODULE [VALUE]`: one act of a module's governance, or of a solver's owner. */
export const governance = defineTask({
  name: "atlas:governance",
  description: "Enables, pauses or hands over a module, or changes its signatories or a solver's bidding keys",
  parameters: {
    action: {
      kind: "positional",
      description:
        "initialize, add-signatory, remove-signatory, transfer, accept, disable, pause, unpause, set-max-deadline, add-bidder, remove-bidder or set-daily-top-up",
    },
    module: {
      kind: "positional",
      description: "A name from the record, or any module's address. For a bidding key, the solver's",
    },
    address: {
      kind: "rest",
      description:
        "The signatory, the bidding key, the number of blocks, the amount, or the new governance (none withdraws an offer)",
    },
    from: { kind: "option", description: "The account to act from, instead of the one that may act" },
    ...SENDING_PARAMETERS,
  },

  run: (args, host) => operate(host, args, (lib, context) => lib.govern(context, args)),

  describe(result) {
    const { id, address, network, transaction, calls } = result;
    const place = where(network);
    if (!transaction) return [...calls.flatMap(describeCall), "", `Nothing was sent. It is meant for ${place}.`];
    return [
      "",
      `${result.kind === "module" ? "Module" : "Solver"} ${id ? `${id} ` : ""}on ${place}`,
      ...table({ address, ...(result.kind === "module" ? governanceRows(result) : solverRows(result, network)) }),
      ...calls.flatMap((call) => ["", ...describeCall(call)]),
    ];
  },
});
