import { z } from "zod";
import { AtlasError, type AtlasErrorCode } from "../protocol/errors";

export const address = z.string().regex(/^0x[0-9a-f]{40}$/i, "Expected an address");
export const chainId = z.int().positive();
export const callback = z.custom((value) => typeof value === "function", "Expected a function");

const amount = z.object({ chainId: z.number(), token: z.string(), amount: z.bigint().nonnegative() });
const holding = amount.extend({ account: z.string(), pocket: z.string().optional() });

export const intentShape = z.object({
  id: z.string().min(1).max(512),
  deadline: z.union([z.number(), z.literal(Infinity)]),
  legs: z.array(z.object({ input: amount.optional(), minOutput: amount })),
  counterparties: z.array(z.string()),
});

export const planShape = z.object({
  gains: z.array(amount),
  costs: z.array(amount),
  delivers: z.array(amount).optional(),
  reserves: z.array(holding).optional(),
});

export const simulatedShape = z.object({ costs: z.array(amount), funding: z.array(z.array(holding)) });

export const outcomeShape = z.object({ status: z.enum(["won", "lost", "failed"]) });

/** Throws unless `value` fits. The message names the field and never repeats its value, which could be a key. */
export function assertShape(shape: z.ZodType, value: unknown, name: string, code: AtlasErrorCode): void {
  const issue = shape.safeParse(value).error?.issues[0];
  if (!issue) return;
  const place = [name, ...issue.path.map(String)].join(".");
  throw new AtlasError(code, `${place} is not valid. ${issue.message}.`, "See docs/running-a-solver.md for its form.");
}
