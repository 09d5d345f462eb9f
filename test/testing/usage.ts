// Compiled by types.test.ts and never run. Each directive fails the compilation unless its line is a type error.
import type {} from "@nomicfoundation/hardhat-ethers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { decodeCallConfig } from "../../src/sdk";
import { TestWETH__factory } from "../../src/generated";
import { ProbeControl__factory } from "../../typechain-types/factories/test/contracts/conformance/Probes.sol/ProbeControl__factory";
import { KeyedSolver__factory } from "../../typechain-types/factories/test/contracts/testing/KeyedSolver__factory";
import { OwnSolver__factory } from "../../typechain-types/factories/test/contracts/testing/OwnSolver__factory";

export async function usage() {
  const atlas = await atlasFixture(ethers);
  const [probe, flags, { weth }] = [new ProbeControl__factory(), decodeCallConfig(0), atlas];

  const module = await atlas.deployModule(probe, flags, weth, weth, "0x", [0, 0, 0]);
  // @ts-expect-error -- an argument is missing
  await atlas.deployModule(probe, flags, weth, weth, "0x");
  // @ts-expect-error -- Atlas's address is not the caller's to pass
  await atlas.deployModule(probe, atlas.addresses.atlas, flags, weth, weth, "0x", [0, 0, 0]);
  // @ts-expect-error -- a number for an address
  await atlas.deployModule(probe, flags, 1, weth, "0x", [0, 0, 0]);
  // @ts-expect-error -- the constructor takes no Atlas
  await atlas.deployModule(new TestWETH__factory());
  // @ts-expect-error -- the module is typed
  await module.act("yes");

  const solver = await atlas.deploySolver(new OwnSolver__factory(), 42n);
  // @ts-expect-error -- an argument is missing
  await atlas.deploySolver(new OwnSolver__factory());
  // @ts-expect-error -- a boolean for a number
  await atlas.deploySolver(new OwnSolver__factory(), true);
  // @ts-expect-error -- the contract is typed
  await solver.contract.solve(false);
  // @ts-expect-error -- only a mock has this fault
  solver.bid(1n, { fault: "underpay" });

  await atlas.deploySolver(new KeyedSolver__factory(), 1n);
  await atlas.deploySolver(new KeyedSolver__factory(), 1n, { gasLimit: 1n });
  await atlas.deploySolver(new KeyedSolver__factory(), 1n, atlas.accounts.user);
  // @ts-expect-error -- only the owner may be left out
  await atlas.deploySolver(new KeyedSolver__factory());

  await (await atlas.deployToken({ kind: "blocklist" })).setBlocked(weth, true);
  // @ts-expect-error -- a plain token has no blocklist
  await (await atlas.deployToken()).setBlocked(weth, true);

  await atlas.deployModule(await ethers.getContractFactory("Untyped"), 1, 2);
  await ethers.provider.getBalance(atlas.accounts.user.address);
  await solver.contract.connect(solver.owner).solve(42n);

  const call = await module.act.populateTransaction(false);
  const data = await solver.contract.solve.populateTransaction(42n);
  const result = await atlas.metacall({ module, call, solvers: [solver.bid(1n, { data })] });
  expect(result).to.be.wonBy(solver).and.not.unsolved();
  // @ts-expect-error -- not an outcome
  expect(result).to.haveSolverOutcome(solver, "NotPaid");
  // @ts-expect-error -- not a phase
  expect(result).to.failIn("PostOps");
  // @ts-expect-error -- not a validation result
  expect(result).to.be.rejectedAs("Nonce");
}
