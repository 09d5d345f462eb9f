import { type Abi, type Address, createClient, custom, getContract } from "viem";
import { atlasAbi, simulatorAbi, sorterAbi, verificationAbi } from "../../protocol/abis";
import type { AtlasAddresses } from "../../protocol/address-book";
import type { ViemSigner } from "./account";
import type { ViemClient } from "./rpc";
import type { Contract } from "./types";

/** Atlas's contracts, which write as the client's account. */
export interface AtlasContracts {
  readonly atlas: Contract<typeof atlasAbi>;
  readonly verification: Contract<typeof verificationAbi>;
  readonly simulator: Contract<typeof simulatorAbi>;
  readonly sorter?: Contract<typeof sorterAbi>;
}

/** The contracts of a deployment. */
export function atlasContracts(
  publicClient: ViemClient,
  signer: ViemSigner | undefined,
  { atlas, verification, simulator, sorter }: AtlasAddresses,
): AtlasContracts {
  const at = <ContractAbi extends Abi>(address: string, abi: ContractAbi): Contract<ContractAbi> =>
    viemContract(publicClient, signer, address, abi);
  return {
    atlas: at(atlas, atlasAbi),
    verification: at(verification, verificationAbi),
    simulator: at(simulator, simulatorAbi),
    sorter: sorter === undefined ? undefined : at(sorter, sorterAbi),
  };
}

/** A contract that writes as `signer`. With none, viem refuses a write that names no account. */
export function viemContract<ContractAbi extends Abi>(
  publicClient: ViemClient,
  signer: ViemSigner | undefined,
  address: string,
  abi: ContractAbi,
): Contract<ContractAbi> {
  const wallet =
    signer && "transport" in signer
      ? signer
      : createClient({
          account: signer,
          chain: publicClient.chain,
          transport: custom(publicClient, { retryCount: 0 }),
        });
  const client = { public: publicClient, wallet };
  const anyAbi: Abi = abi;
  const contract: unknown = getContract({ address: address as Address, abi: anyAbi, client: client as never });
  return contract as Contract<ContractAbi>;
}
