// The solver gateway's wire format, for both ends. Clients load this file, so it imports nothing of the server.
import { z } from "zod";
import { address as addressRule } from "../base/address";
import { toQuantity } from "../base/bigint";
import { check } from "../base/input";
import { type DAppOperation, type SolverOperation, type UserOperation, ZERO_ADDRESS } from "./operations";

/** Where a gateway serves solvers. */
export const SOLVER_PATH = "/ws/solver";

/** The only thing to subscribe to. */
export const TOPIC = "userOperations";

/** The production gateway's methods. */
export const METHODS = {
  subscribe: "solver_subscribe",
  notification: "solver_subscription",
  submit: "solver_submitSolverOperation",
  result: "solver_getSolverOperationResult",
} as const;

/** What the error for a late bid says. */
export const AUCTION_NOT_FOUND = "Auction not found";

/** The answers to a result query that name no failure. An `included` bid was sent, and may not have won. */
export const RESULTS = { included: "included", notFound: "solver operation not found" } as const;

const text = (pattern: RegExp, error: string): z.ZodString => z.string({ error }).regex(pattern, { error });
const lowerCase = (value: string): string => value.toLowerCase();
const checksummed = (value: string): string => check(addressRule, lowerCase(value), "The address");
const toBigInt = (value: string): bigint => BigInt(value);

/** A number as a gateway takes it. */
export const quantity = text(
  /^0x(0|[1-9a-fA-F][0-9a-fA-F]{0,63})$/,
  "must be 0x-hex without leading zeros, of at most 256 bits",
).transform(toBigInt);

/** A number as a client should take it, such as the hint `medianPrice`: it may be padded. */
export const paddedQuantity = text(/^0x[0-9a-fA-F]{1,64}$/, "must be 0x-hex of at most 256 bits").transform(toBigInt);

/** An address in any letter case, read as checksummed. */
export const address = text(/^0x[0-9a-fA-F]{40}$/, "must be an address").transform(checksummed);

/** 32 bytes, read in lower case. */
export const hash = text(/^0x[0-9a-fA-F]{64}$/, "must be 32 bytes of 0x-hex").transform(lowerCase);

/** Any number of bytes, read in lower case. */
export const bytes = text(/^0x[0-9a-fA-F]*$/, "must be bytes in 0x-hex")
  .refine((value) => value.length % 2 === 0, { error: "must have an even number of digits" })
  .transform(lowerCase);

/** What a module tells solvers in place of the user's call. */
export const hintsSchema = z.record(z.string(), z.unknown());

/** `partial_user_operation`. With `hints` there is no `value` or `data`, and `from` is missing or the zero address. */
const partialUserOperationSchema = z.object({
  chainId: paddedQuantity,
  userOpHash: hash,
  to: address,
  gas: paddedQuantity,
  maxFeePerGas: paddedQuantity,
  deadline: paddedQuantity,
  dapp: address,
  control: address,
  hints: hintsSchema.nullish().transform((value) => value ?? undefined),
  value: paddedQuantity.nullish().transform((value) => value ?? undefined),
  data: bytes.nullish().transform((value) => value ?? undefined),
  from: address.nullish().transform((value) => value ?? undefined),
});

/** As much of a user operation as solvers are told. */
export type PartialUserOperation = z.output<typeof partialUserOperationSchema>;

/** The `params` of a notification. Unknown keys are ignored. */
export const notificationSchema = z.object({
  subscription: z.string(),
  result: z.object({ auction_id: z.string(), partial_user_operation: partialUserOperationSchema }),
});

/** `auction_solution`, read as a `SolverOperation`. */
const solverOperationSchema = z.object({
  from: address,
  to: address,
  value: quantity,
  gas: quantity,
  maxFeePerGas: quantity,
  deadline: quantity,
  solver: address,
  control: address,
  userOpHash: hash,
  bidToken: address,
  bidAmount: quantity,
  data: bytes,
  signature: bytes,
}) satisfies z.ZodType<SolverOperation>;

/** The only parameter of a submission. */
export const submissionSchema = z.object({ auction_id: z.string(), auction_solution: solverOperationSchema });

/** The answer to a submission that was received. */
export const receivedSchema = z.union([z.null(), z.literal("null")]);

/** The only parameter of a result query. The hash keeps its letter case, in which it was signed. */
export const resultQuerySchema = z.object({
  auctionId: z.string(),
  userOperationHash: text(/^0x[0-9a-fA-F]{64}$/, "must be 32 bytes of 0x-hex"),
  solverOperationFrom: address,
  signature: bytes,
});

/** A solver's question about its own bid. */
export type ResultQuery = z.output<typeof resultQuerySchema>;

/** The answer to a result query. `result` is one of `RESULTS`, or says how the bid failed. */
export const resultSchema = z.object({ auctionId: z.string(), solverOperationFrom: address, result: z.string() });

/** What a solver signs with EIP-191 (`signMessage`) to ask for a result. */
export function resultQueryMessage(query: Omit<ResultQuery, "signature">): string {
  return `${query.auctionId}:${query.userOperationHash}:${checksummed(query.solverOperationFrom)}`;
}

/** An operation as it is sent: the same fields, with numbers in hex. */
export function encodeOperation<Operation extends DAppOperation | SolverOperation | UserOperation>(
  operation: Operation,
): Record<keyof Operation, string> {
  const fields = Object.entries(operation) as [string, string | number | bigint][];
  const encoded = fields.map(([name, value]) => [name, typeof value === "string" ? value : toQuantity(value)]);
  return Object.fromEntries(encoded) as Record<keyof Operation, string>;
}

/** The only parameter of a submission. */
export function encodeSubmission(auctionId: string, solverOp: SolverOperation): z.input<typeof submissionSchema> {
  return { auction_id: auctionId, auction_solution: encodeOperation(solverOp) };
}

/** `partial_user_operation` for a user operation. Hints hide the call and the user. */
export function encodePartialUserOperation(
  userOp: UserOperation,
  facts: { chainId: bigint; userOpHash: string; hints?: Record<string, unknown> },
): z.input<typeof partialUserOperationSchema> {
  const { to, gas, maxFeePerGas, deadline, dapp, control, value, data, from } = encodeOperation(userOp);
  return {
    chainId: toQuantity(facts.chainId),
    userOpHash: facts.userOpHash,
    to: lowerCase(to),
    gas,
    maxFeePerGas,
    deadline,
    dapp: lowerCase(dapp),
    control: lowerCase(control),
    ...(facts.hints ? { hints: facts.hints, from: ZERO_ADDRESS } : { value, data, from: lowerCase(from) }),
  };
}
