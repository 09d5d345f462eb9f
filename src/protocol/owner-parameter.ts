/** As much of a constructor's parameter as an ABI and ethers' `ParamType` have in common. */
interface ConstructorParameter {
  readonly name?: string;
  readonly type: string;
}

/**
 * Whether a constructor ends in an address named `governance` or `owner`, with or without underscores around the name.
 * The fixture and `atlas:deploy` fill in that parameter when it is left out.
 */
export function endsInOwner(parameters: readonly ConstructorParameter[]): boolean {
  const last = parameters.at(-1);
  return last?.type === "address" && /^_*(governance|owner)_*$/i.test(last.name ?? "");
}
