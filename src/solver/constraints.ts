import { formatUnits, ZeroAddress } from "ethers";
import { assetKey, net } from "./kit/amounts";
import type { Amount, Asset, Intent, Plan, Skip } from "./intent";
import { type Prices, type Valuation, valueOf } from "./prices";

/** A simulated plan, with all that it costs. */
export interface PricedPlan {
  plan: Plan;
  /** The plan's costs and the venue's: gas, surcharges and the bid. */
  costs: Amount[];
  /** Missing if an asset has no price. */
  profit?: bigint;
}

type Objection = string | undefined | Promise<string | undefined>;

/** A rule of your own. Each check returns why it refuses, or nothing. */
export interface Constraint {
  /** Runs before the strategy. */
  intent?(intent: Intent): Objection;
  /** Runs after the simulation. */
  quote?(intent: Intent, quote: PricedPlan): Objection;
}

/** What an intent has to satisfy. A refusal's cause is the key of its rule. Values are in the unit of `prices`. */
export interface Constraints {
  /** The milliseconds that must be left before the intent's deadline. */
  deadline?: number;
  /** The only assets that legs and plans may hold. A plan may always hold the native token. */
  tokens?: Asset[];
  /** Whether the plan has to deliver the minimum output of every leg. */
  minOutput?: boolean;
  /** The most that an intent's inputs, its outputs or its costs may be worth. */
  maxNotional?: bigint;
  denyCounterparties?: string[];
  /** The least profit after gas, surcharges and the bid. Default: 0 for a plan with `costs`. `false` lifts that. */
  minProfit?: bigint | false;
  custom?: Record<string, Constraint>;
}

/** Applies declared constraints, at each of the points where the pipeline has learnt more. */
export class Rules {
  private readonly tokens?: Set<string>;
  private readonly denied: Set<string>;

  constructor(
    private readonly declared: Constraints,
    private readonly prices?: Prices,
  ) {
    this.tokens = declared.tokens && new Set(declared.tokens.map(assetKey));
    this.denied = new Set(declared.denyCounterparties?.map((account) => account.toLowerCase()));
  }

  onTime({ deadline }: Intent): Skip | undefined {
    const left = deadline - Date.now();
    if (left <= 0) return { skip: "expired" };
    return left < (this.declared.deadline ?? 0) ? { skip: "deadline", detail: `${left} ms are left` } : undefined;
  }

  async onIntent(intent: Intent): Promise<Skip | undefined> {
    const denied = intent.counterparties.find((account) => this.denied.has(account.toLowerCase()));
    if (denied) return { skip: "denyCounterparties", detail: `${denied} is denied` };
    const inputs = intent.legs.flatMap(({ input }) => input ?? []);
    const outputs = intent.legs.map(({ minOutput }) => minOutput);
    return (
      this.unlisted([...inputs, ...outputs]) ??
      (await this.oversized(inputs)) ??
      (await this.oversized(outputs)) ??
      this.custom((rule) => rule.intent?.(intent))
    );
  }

  onPlan({ legs }: Intent, plan: Plan): Skip | undefined {
    const unlisted = this.unlisted([...plan.gains, ...plan.costs].filter(({ token }) => token !== ZeroAddress));
    if (unlisted || !this.declared.minOutput) return unlisted;
    const owed = legs.map(({ minOutput }) => minOutput);
    const short = net(owed, plan.delivers ?? plan.costs).find(({ amount }) => amount > 0n);
    return short && { skip: "minOutput", detail: `The plan is ${short.amount} short of ${assetKey(short)}` };
  }

  async onQuote(intent: Intent, plan: Plan, charges: Amount[]): Promise<PricedPlan | Skip> {
    const costs = [...plan.costs, ...charges];
    const value = await valueOf(this.prices, plan.gains, costs);
    const quote = { plan, costs, profit: typeof value === "bigint" ? value : undefined };
    return (
      (await this.oversized(costs)) ??
      this.unprofitable(value, this.requiredProfit(plan, costs)) ??
      (await this.custom((rule) => rule.quote?.(intent, quote))) ??
      quote
    );
  }

  private unlisted(assets: Asset[]): Skip | undefined {
    const stranger = assets.find((asset) => this.tokens?.has(assetKey(asset)) === false);
    return stranger && { skip: "tokens", detail: `${assetKey(stranger)} is not listed` };
  }

  private async oversized(amounts: Amount[]): Promise<Skip | undefined> {
    const cap = this.declared.maxNotional;
    if (cap === undefined) return undefined;
    const value = await valueOf(this.prices, amounts);
    if (typeof value !== "bigint") return unpriced(value.unpriced, "maxNotional");
    return value > cap
      ? { skip: "maxNotional", detail: `${formatUnits(value)} is over ${formatUnits(cap)}` }
      : undefined;
  }

  // Anyone can write an order, also one that takes our funds and pays in nothing, or in a token of their own.
  private requiredProfit(plan: Plan, costs: Amount[]): bigint | false {
    const atRisk = plan.costs.length > 0 && net(plan.gains, costs).some(({ amount }) => amount < 0n);
    return this.declared.minProfit ?? (atRisk && 0n);
  }

  private unprofitable(value: Valuation, least: bigint | false): Skip | undefined {
    if (least === false) return undefined;
    if (typeof value !== "bigint") return unpriced(value.unpriced, "minProfit");
    if (value >= least) return undefined;
    return { skip: "minProfit", detail: `${formatUnits(value)} is under ${formatUnits(least)}` };
  }

  private async custom(check: (rule: Constraint) => Objection): Promise<Skip | undefined> {
    for (const [name, rule] of Object.entries(this.declared.custom ?? {})) {
      // Any answer refuses, so that a rule written to return a boolean fails closed.
      const objection = await check(rule);
      if (objection !== undefined) return { skip: name, detail: String(objection) };
    }
    return undefined;
  }
}

function unpriced(asset: Asset, rule: string): Skip {
  return { skip: "unpriced", detail: `${rule} needs a price for ${assetKey(asset)}` };
}
