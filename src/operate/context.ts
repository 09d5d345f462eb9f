import { AtlasError, isAtlasError } from "../base/errors";
import { sameAddress } from "../protocol/operations";
import { type AtlasClient, connectAtlas } from "../sdk";
import { knownDeployment } from "../protocol/address-book";
import {
  atlasNotFound,
  type ConfiguredDeployment,
  type DeploymentRecord,
  findAtlas,
  type FoundAtlas,
  loadRecord,
  type NetworkChain,
  type Reporter,
  toAccount,
} from "../deploy";
import { type IgnitionTarget, ignitionTargets } from "./ignition-targets";

const MISSING = ["ATLAS_NOT_FOUND", "NOT_ATLAS", "NOT_A_MODULE", "UNKNOWN_CONTRACT"];
const LASTING_CHAIN =
  "The in-process network starts empty for every command. For a chain that lasts, run npx hardhat atlas:node and add --network localhost.";

/** A chain, and what a project and its user say about it. */
export interface OperationOptions {
  root: string;
  ignitionFolder: string;
  chain: NetworkChain;
  /** The value of `--atlas`. */
  given?: string;
  configured?: ConfiguredDeployment;
  reporter: Reporter;
}

/** What every operation works on. It reads the record, and never writes it. */
export class OperationContext {
  readonly chain: NetworkChain;
  readonly reporter: Reporter;
  readonly warnings: string[] = [];
  readonly #options: OperationOptions;
  readonly #clients = new Map<string, Promise<AtlasClient>>();
  #record?: Promise<DeploymentRecord>;
  #ignitionTargets?: Promise<IgnitionTarget[]>;

  constructor(options: OperationOptions) {
    this.chain = options.chain;
    this.reporter = options.reporter;
    this.#options = options;
  }

  /** Runs an operation. If what it looks for is missing because the chain is new, the error says so. */
  async run<Result>(operation: (context: OperationContext) => Promise<Result>): Promise<Result> {
    try {
      return await operation(this);
    } catch (error) {
      const isNew = this.chain.inProcess && this.chain.kind === "development";
      if (!isNew || !isAtlasError(error) || !MISSING.includes(error.code)) throw error;
      throw new AtlasError(error.code, error.summary, LASTING_CHAIN);
    }
  }

  /** Shows a warning at once, so that it comes before any question, and keeps it for the result. */
  warn(warning: string): void {
    if (this.warnings.includes(warning)) return;
    this.warnings.push(warning);
    this.reporter.report(`Warning: ${warning}`);
  }

  /** The project's record of the chain. */
  record(): Promise<DeploymentRecord> {
    return (this.#record ??= loadRecord(this.#options.root, this.chain));
  }

  /** The record where it only adds detail, so that a damaged one never stands in the way of disabling a module. */
  async recordIfReadable(): Promise<DeploymentRecord | undefined> {
    try {
      return await this.record();
    } catch (error) {
      if (!isAtlasError(error) || !["RECORD_DAMAGED", "RECORD_TOO_NEW"].includes(error.code)) throw error;
      this.warn(error.summary);
      return undefined;
    }
  }

  /** The modules and solvers that Ignition has deployed on the chain. */
  ignitionTargets(): Promise<IgnitionTarget[]> {
    return (this.#ignitionTargets ??= ignitionTargets(this.#options.ignitionFolder, this.chain, (warning) =>
      this.warn(warning),
    ));
  }

  /** The chain's Atlas, found as `atlas:deploy` finds it. With no record, Ignition's contracts name it. */
  async atlas(): Promise<FoundAtlas> {
    const { given, configured } = this.#options;
    const record = await this.record();
    const ofIgnition = async (): Promise<string | undefined> =>
      (await this.ignitionTargets()).find(({ atlas }) => atlas)?.atlas;
    const found = await findAtlas(this.chain, {
      given,
      configured,
      record,
      ofModule: record.atlas ? undefined : ofIgnition,
    });
    if (!found) throw atlasNotFound(this.chain);
    this.#clients.set(found.client.addresses.atlas, Promise.resolve(found.client));
    return found;
  }

  /** The Atlas that the contract called `name` is tied to. */
  async atlasOf(name: string, atlas: string): Promise<AtlasClient> {
    const { given, configured } = this.#options;
    const chosen = given === undefined ? undefined : toAccount(given, "--atlas");
    const usual = chosen ?? configured?.atlas ?? (await this.recordIfReadable())?.atlas?.atlas;
    const expected = usual ?? knownDeployment(this.chain.id)?.atlas;
    if (expected && !sameAddress(expected, atlas)) {
      const summary = `${name} belongs to the Atlas at ${atlas}, not to the one at ${expected}.`;
      if (chosen) throw new AtlasError("ADDRESS_MISMATCH", summary, "Leave out --atlas.");
      this.warn(`${summary} Each has its own bonds and signatories.`);
    }
    if (!this.#clients.has(atlas)) this.#clients.set(atlas, connectAtlas(this.chain.provider, atlas));
    return this.#clients.get(atlas)!;
  }
}
