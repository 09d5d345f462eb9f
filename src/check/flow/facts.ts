/** Whose identity a guard can establish: `msg.sender`, the solver operation's signer, and `userOp.dapp`. */
export const PARTIES = ["caller", "signer", "target"] as const;

export type Party = (typeof PARTIES)[number];

/** One parameter of the function that was called from outside. */
export type ArgumentSource = `argument:${number}`;

/** Something that holds on a path through the code. */
export type Fact =
  /** The named value was found among those that the contract trusts. */
  | `vetted:${string}`
  /** The named value is equal to a party. */
  | `same:${Party}:${string}`
  /** The named value is this contract or its owner. */
  | `insider:${string}`
  /** What a test showed of a table of storage, or that the path wrote to it. */
  | `${"zero" | "nonzero" | "equals" | "callerIs" | "wrote"}:${string}`
  /** The caller paid this amount in, or a Merkle proof covers it. */
  | `${"paid" | "proven"}:${ArgumentSource}`
  /** This one of `Machine.balanceComparisons` found the balance too low. */
  | `low:${number}`
  | "fromAtlas"
  | "fromOwnEnvironment"
  | "callerPaid"
  | "pulledTokens"
  | "selectorPinned"
  | "targetIsNotModule"
  /** The operation has no value, or its user is the bundler. */
  | "valueIsSafe"
  | "hasDeadline"
  | "reconciled";

export function union<T>(...lists: (readonly T[])[]): T[] {
  return [...new Set(lists.flat())];
}

export function intersection<T>(a: readonly T[], b: readonly T[]): T[] {
  return a.filter((item) => b.includes(item));
}

export function isLowBalance(fact: Fact): boolean {
  return fact.startsWith("low:");
}

/** What holds where two paths meet. A caller who is trusted on one path may act for the account that it is on the other. */
export function shared(a: readonly Fact[], b: readonly Fact[]): Fact[] {
  const actsFor = (own: readonly Fact[], other: readonly Fact[]): Fact[] =>
    other.includes("vetted:caller") ? own.filter((fact) => fact.startsWith("same:caller:")) : [];
  return union(intersection(a, b), actsFor(a, b), actsFor(b, a));
}

/** Both lists of facts, and what follows from them. */
export function combined(a: readonly Fact[], b: readonly Fact[]): Fact[] {
  const known = new Set([...a, ...b]);
  if (![...known].some((fact) => fact.startsWith("same:"))) return [...known];
  const vetted = [...known].filter((fact) => fact.startsWith("vetted:")).map((fact) => fact.slice("vetted:".length));
  for (const party of PARTIES) {
    if (vetted.some((name) => known.has(`same:${party}:${name}`))) known.add(`vetted:${party}`);
  }
  // Only a real environment tells the truth about its module.
  const namesModule = ["environment", "environment.control", "caller.control"].some((name) => vetted.includes(name));
  if (known.has("same:caller:environment") && namesModule) known.add("fromOwnEnvironment").add("vetted:caller");
  return [...known];
}
