// What `atlas:auctioneer` puts on a local chain, so that an app can be tried with nothing else running.
import { once } from "node:events";
import { WebSocket } from "ws";
import { tryParseJson } from "../base/json";
import { nodeAccount } from "../chain/node-account";
import { createRpc } from "../chain/rpc";
import { moveBond } from "../core/actions/bonds";
import { readModule } from "../core/actions/module";
import { signUnchecked } from "../core/actions/sign";
import { findDeployment } from "../core/connect/connect";
import { deployContract } from "../core/contract";
import { transact } from "../core/send";
import { encodeCall, tupleWords, word } from "../protocol/encoding";
import { encodeCallConfig, hasFlag } from "../protocol/flags";
import { encodeSubmission, METHODS, notificationSchema, TOPIC } from "../protocol/gateway-wire";
import { ZERO_ADDRESS } from "../protocol/operations";
import type { RunningNode } from "./node";

const ETHER = 10n ** 18n;
const [BOND, FUNDS, BID] = [10n * ETHER, 100n * ETHER, ETHER / 1_000n];
const SOLVER_GAS = 300_000n;

/** Deploys and enables a module that takes any call and pays the bid to the user. It gives the address. */
export async function deployDemoModule({ provider, atlas, accounts }: RunningNode): Promise<string> {
  const rpc = createRpc(provider);
  const [{ abi }, { creationCode }] = await Promise.all([
    import("../generated/abi/MockModule"),
    import("../generated/bytecode/MockModule"),
  ]);
  const governance = nodeAccount(rpc, accounts[0]);
  const flags = encodeCallConfig(["zeroSolvers", "reuseUserOp", "verifyCallChainHash"]);
  const { address } = await deployContract(rpc, governance, { abi, creationCode }, [atlas.atlas, flags, ZERO_ADDRESS]);
  const data = encodeCall("initializeGovernance(address)", address);
  await transact(rpc, governance, { to: atlas.verification, data }, "Enabling the demonstration module");
  return address;
}

/** Deploys and bonds a solver that pays its bid out of its own funds, and has it bid until the auctioneer hangs up. */
export async function startDemoSolver(node: RunningNode, from: string, url: string): Promise<{ address: string }> {
  const rpc = createRpc(node.provider);
  const context = { ...(await findDeployment(rpc, node.atlas)), rpc };
  const owner = nodeAccount(rpc, from);
  const [{ abi }, { creationCode }] = await Promise.all([
    import("../generated/abi/MockSolver"),
    import("../generated/bytecode/MockSolver"),
  ]);
  const { address: solver } = await deployContract(rpc, owner, { abi, creationCode }, [node.weth, node.atlas.atlas]);
  await transact(rpc, owner, { to: solver, value: FUNDS }, "Funding the demonstration solver");
  await moveBond(context, owner, "bond", BOND);

  const socket = new WebSocket(url);
  const send = (method: string, param: unknown): void =>
    socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: [param] }));

  async function bid(message: unknown): Promise<void> {
    const notified = notificationSchema.safeParse((message as { params?: unknown }).params).data?.result;
    if (!notified) return;
    const { to, control, userOpHash, deadline, maxFeePerGas } = notified.partial_user_operation;
    const { bidToken, callConfig, solverGasLimit } = await readModule(context, control);
    const gas = solverGasLimit < SOLVER_GAS ? solverGasLimit : SOLVER_GAS;
    // MockSolver.Plan, with no fault, no deliveries and no calls.
    const isInverted = Number(hasFlag(callConfig, "invertBidValue"));
    const plan = tupleWords([word(0), word(isInverted), word(BID), { tail: word(0) }, { tail: word(0) }]);
    const terms = { to, control, userOpHash, deadline, maxFeePerGas, bidToken, gas, value: 0n };
    const unsigned = {
      ...terms,
      from,
      solver,
      bidAmount: BID,
      data: `0x${tupleWords([{ tail: plan }])}`,
      signature: "0x",
    };
    send(
      METHODS.submit,
      encodeSubmission(notified.auction_id, await signUnchecked(context, "SolverOperation", unsigned, owner)),
    );
  }

  // An auction that it cannot bid in goes on without it, and its log shows no bid.
  socket.on("message", (data: Buffer) => void bid(tryParseJson(data.toString())).catch(() => undefined));
  await once(socket, "open");
  socket.on("error", () => socket.terminate());
  send(METHODS.subscribe, TOPIC);
  return { address: solver };
}
