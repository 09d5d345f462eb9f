import type { ParamType } from "ethers";
import { AtlasError } from "../../base/errors";
import { endsInOwner } from "../../protocol/owner-parameter";
import type { Deployable } from "../deployable";
import { type Argument, coerce, inOrder } from "./coerce";
import type { GivenArguments } from "./read";

/** The addresses that the task fills in. */
export interface Filled {
  atlas: string;
  weth?: string;
  router?: string;
  /** For a last parameter named governance or owner, if it was left out. */
  owner: string;
}

/** A constructor's arguments, checked, with gaps for the addresses that the task fills in. */
export interface ConstructorCall {
  needsWeth: boolean;
  needsRouter: boolean;
  /** The addresses among the user's own arguments, other than those inside a struct. */
  givenAddresses: string[];
  /** The last argument, if it is the governance or the owner and the user gave it. */
  givenOwner?: string;
  fill(addresses: Filled): Argument[];
}

const NAMES = {
  router: /^_*(router|searcher)_*$/i,
  atlas: /^_*atlas(_?(addr|address|contract))?_*$/i,
  weth: /^_*(weth9?|wnative|wrapped_?native)(_?(addr|address|token))?_*$/i,
};

/**
 * Matches the user's arguments to the parameters that are neither Atlas nor WETH. A last one that is named governance
 * or owner may be left out.
 * @param mayStandIn A new chain has no router to name, so there a test router can take the place of one left out.
 */
export function planArguments(contract: Deployable, given: GivenArguments, mayStandIn = false): ConstructorCall {
  const { name, kind, parameters } = contract;
  const owner = endsInOwner(parameters) ? parameters.at(-1) : undefined;
  const others = parameters.filter((parameter) => parameter !== owner);
  const roles = rolesOf(kind, others);
  const count = Object.keys(given).length;
  const router = others.find((parameter) => parameter.type === "address" && NAMES.router.test(parameter.name));
  if (mayStandIn && router && count === 0 && others.length === roles.size + 1) roles.set(router, "router");
  const needsWeth = [...roles.values()].some((role) => role !== "atlas");
  const options = [...roles.values()].map((role) => `--${role}`).join(" and ");
  const required = others.filter((parameter) => !roles.has(parameter));
  if (owner && count <= required.length) roles.set(owner, "owner");
  const further = parameters.filter((parameter) => !roles.has(parameter));
  const values = inOrder(given, further);
  if (!values) {
    const wanted = required.map((parameter) => parameter.format("full")).join(", ") || "no arguments";
    const got = Array.isArray(given) ? given.length || "none" : "other names";
    const optional = owner ? ` Its ${owner.name} may follow, and is the deployer if left out.` : "";
    throw new AtlasError(
      "INVALID_ARGUMENT",
      `The constructor of ${name} needs ${wanted} from you, and got ${got}.${optional}`,
      `Put its arguments after the name, or in --args FILE.${options && ` Leave out what is filled in; ${options} can change that.`}`,
    );
  }
  const checked = further.map((parameter, index) => coerce(values[index], parameter, parameter.name || `${index + 1}`));
  return {
    needsWeth,
    needsRouter: [...roles.values()].includes("router"),
    givenAddresses: checked.filter((_, index) => /^address(\[\d*\])?$/.test(further[index].type)).flat() as string[],
    givenOwner: owner && !roles.has(owner) ? (checked.at(-1) as string) : undefined,
    fill: (addresses) =>
      parameters.map((parameter) => {
        const role = roles.get(parameter);
        return role ? addresses[role]! : checked[further.indexOf(parameter)];
      }),
  };
}

// By name where the names tell, since existing code orders them freely, and otherwise as the base contracts do.
function rolesOf(kind: Deployable["kind"], parameters: readonly ParamType[]): Map<ParamType, keyof Filled> {
  const addresses = parameters.filter(({ type }) => type === "address");
  const roles = new Map<ParamType, keyof Filled>();
  for (const role of ["atlas", "weth"] as const) {
    const named = addresses.find(({ name }) => NAMES[role].test(name));
    if (named) roles.set(named, role);
  }
  if ([...roles.values()].includes("atlas")) return roles;

  const usual = kind === "module" ? (["atlas"] as const) : (["weth", "atlas"] as const);
  const leading = parameters.slice(0, usual.length);
  const fits = (parameter: ParamType, index: number): boolean =>
    parameter.type === "address" && (roles.get(parameter) ?? usual[index]) === usual[index];
  if (leading.length === usual.length && leading.every(fits)) {
    const taken = [...roles.values()];
    usual.forEach((role, index) => taken.includes(role) || roles.set(leading[index], role));
  }
  return roles;
}
