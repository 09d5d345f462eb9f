import { ATLAS_OPTION } from "./chain-parameters";
import { describeChain, describeStatus } from "./describe-status";
import { operate } from "./operating";
import { defineTask, JSON_FLAG } from "./task";

/** `atlas:status [Name or address]`: what the chain says of Atlas, a module, a solver or an account. */
export const status = defineTask({
  name: "atlas:status",
  description: "Shows a module, a solver or an account, or Atlas and all that this project has deployed",
  parameters: {
    target: { kind: "rest", description: "A name from the record, or any address" },
    atlas: ATLAS_OPTION,
    json: JSON_FLAG,
  },

  run: (args, host) =>
    operate(host, args, (lib, context) => {
      if (args.target.length > 1)
        throw lib.usageError("This takes one name or address.", "atlas:status [NAME|ADDRESS]");
      return lib.readStatus(context, args.target[0]);
    }),

  describe: (result) =>
    result.kind === "chain" ? describeChain(result, result.network) : describeStatus(result, result.network),
});
