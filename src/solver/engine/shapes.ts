import { z } from "zod";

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
