// What a test writes differently with ethers and with viem, so that one suite can run against both fixtures.
import { expect } from "chai";
import { ethers } from "hardhat";
import { createWalletClient, custom } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { atlasFixture } from "../../src/testing";
import * as withViem from "../../src/testing/with-viem";
import { viem } from "../support/viem";

export const ETHERS = {
  name: "ethers",
  fixture: (options?: object) => atlasFixture(ethers, options),
  deploy: async (atlas, method: string, name: string, args: unknown[] = [], overrides?: object) =>
    atlas[method](await ethers.getContractFactory(name), ...args, ...(overrides ? [overrides] : [])),
  addressOf: (holder): string => holder.address ?? holder.target,
  signerOf: (key: `0x${string}`) => Promise.resolve(new ethers.Wallet(key, ethers.provider)),
  impersonate: (address: string) => ethers.getImpersonatedSigner(address),
  read: (contract, name: string, ...args: unknown[]) => contract[name](...args),
  write: (contract, name: string, ...args: unknown[]) => contract[name](...args),
  call: (contract, name: string, ...args: unknown[]) => contract[name].populateTransaction(...args),
  succeeded: (receipt) => ({ 1: true, 0: false })[receipt.status],
  signTypedData: (signer, domain, types, message) => signer.signTypedData(domain, types, message),
  wonBy: (result, solver, ...others) => expect(result).to.be.wonBy(solver, ...others),
  notWonBy: (result, solver) => expect(result).not.to.be.wonBy(solver),
  outcome: (result, solver, outcome) => expect(result).to.haveSolverOutcome(solver, outcome),
  unsolved: (result) => expect(result).to.be.unsolved(),
  failedIn: (result, phase) => expect(result).to.failIn(phase),
  rejectedAs: (result, rejection) => expect(result).to.be.rejectedAs(rejection),
  revertedWith: (sent, contract, name: string, args?: unknown[]) => {
    const assertion = expect(sent).to.be.revertedWithCustomError(contract, name);
    return args ? assertion.withArgs(...args) : assertion;
  },
  emitted: (_atlas, sent, contract, name: string, args: unknown[]) =>
    expect(sent)
      .to.emit(contract, name)
      .withArgs(...args),
  etherChange: (_atlas, sent, account, change: bigint) => expect(sent).to.changeEtherBalance(account, change),
  tokenChange: (_atlas, sent, token, account, change: bigint) =>
    expect(sent).to.changeTokenBalance(token, account, change),
};

export const VIEM = {
  name: "viem",
  fixture: (options?: object) => withViem.atlasFixture(viem, options),
  deploy: (atlas, method: string, name: string, args?: unknown[], config?: object) => atlas[method](name, args, config),
  addressOf: (holder): string => holder.address ?? holder.account.address,
  async signerOf(key: `0x${string}`) {
    const node = await viem.getPublicClient();
    return createWalletClient({ account: privateKeyToAccount(key), chain: node.chain, transport: custom(node) });
  },
  async impersonate(address: `0x${string}`) {
    await ethers.provider.send("hardhat_impersonateAccount", [address]);
    return viem.getWalletClient(address);
  },
  read: (contract, name: string, ...args: unknown[]) => contract.read[name](args),
  write: (contract, name: string, ...args: unknown[]) => contract.write[name](args),
  call: (contract, name: string, ...args: unknown[]) => withViem.populateCall(contract, name, args),
  succeeded: (receipt) => ({ success: true, reverted: false })[receipt.status],
  signTypedData: (signer, domain, types, message) =>
    signer.signTypedData({ domain, types, primaryType: Object.keys(types)[0], message }),
  wonBy: withViem.assertWonBy,
  notWonBy: withViem.assertNotWonBy,
  outcome: withViem.assertSolverOutcome,
  unsolved: withViem.assertUnsolved,
  failedIn: withViem.assertFailedIn,
  rejectedAs: withViem.assertRejectedAs,
  revertedWith: withViem.assertRevertedWith,
  emitted: withViem.assertEmitted,
  etherChange: withViem.assertEtherChange,
  tokenChange: withViem.assertTokenChange,
};
