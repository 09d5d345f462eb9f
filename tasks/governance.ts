import { governanceRows } from "./describe-status";
import { operate, SENDING_PARAMETERS, where } from "./operating";
import { describeCall, table } from "./printing";
import { defineTask } from "./task";

/** `atlas:governance ACTION MODULE [ADDRESS]`: enables, disables or hands over a module, or changes its signatories. */
export const governance = defineTask({
  name: "atlas:governance",
  description: "Enables, disables or hands over a module, or changes its signatories",
  parameters: {
    action: {
      kind: "positional",
      description: "initialize, add-signatory, remove-signatory, transfer, accept or disable",
    },
    module: { kind: "positional", description: "A name from the record, or any module's address" },
    address: { kind: "rest", description: "The signatory, or the new governance (none withdraws an offer)" },
    from: { kind: "option", description: "The account to act from, instead of the one that may act" },
    ...SENDING_PARAMETERS,
  },

  run: (args, host) => operate(host, args, (lib, site) => lib.govern(site, args)),

  describe(result) {
    const { id, address, network, transaction, calls } = result;
    const place = where(network);
    if (!transaction) return [...calls.flatMap(describeCall), "", `Nothing was sent. It is meant for ${place}.`];
    return [
      "",
      `Module ${id ? `${id} ` : ""}on ${place}`,
      ...table({ address, ...governanceRows(result) }),
      ...calls.flatMap((call) => ["", ...describeCall(call)]),
    ];
  },
});
