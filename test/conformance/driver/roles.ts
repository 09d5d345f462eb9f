import { computeAddress, id, SigningKey, ZeroAddress } from "ethers";
import type { Plain } from "./case";

export const SOLVERS = ["solver0", "solver1", "solver2", "solver3"];
const OTHERS = ["deployer", "governance", "user", "bundler", "auctioneer", "stranger", "beneficiary"];

/** The key of each role that is a person. */
export const KEYS = Object.fromEntries(
  [...OTHERS, ...SOLVERS].map((role) => [role, new SigningKey(id(`conformance ${role}`))]),
);

/** Translates between the roles that cases speak of and the addresses on one chain. */
export class Roles {
  private readonly addresses = new Map([["zero", ZeroAddress]]);

  constructor() {
    for (const [role, key] of Object.entries(KEYS)) this.assign(role, computeAddress(key));
  }

  assign(role: string, address: string): void {
    this.addresses.set(role, address.toLowerCase());
  }

  address(role: string): string {
    const address = this.addresses.get(role);
    if (address === undefined) throw new Error(`No account has the role ${role}.`);
    return address;
  }

  /** Replaces each "@role" with its address, at any depth. */
  resolve<T>(value: T): T {
    const replace = (_key: string, item: unknown) =>
      typeof item === "string" && item.startsWith("@") ? this.address(item.slice(1)) : item;
    return JSON.parse(JSON.stringify(value), replace);
  }

  /** Writes a decoded value as the cases record it. */
  plain(value: unknown): Plain {
    if (Array.isArray(value)) return Array.from(value, (item) => this.plain(item));
    if (typeof value === "boolean") return value;
    const text = String(value);
    const holder = [...this.addresses].find(([, address]) => address === text.toLowerCase());
    return holder ? `@${holder[0]}` : text;
  }

  /** Writes an event or an error as `Name(first, second)`. */
  describe(name: string, args: readonly unknown[]): string {
    return `${name}(${Array.from(args, (arg) => this.plain(arg)).join(", ")})`;
  }
}
