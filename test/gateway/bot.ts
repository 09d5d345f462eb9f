// A client written from the format's description, with none of the gateway's own encoders.
import { once } from "node:events";
import { getAddress, toQuantity, ZeroAddress } from "ethers";
import { WebSocket } from "ws";
import { SIGNED_FIELDS } from "../../src/protocol/operations";
import type { AtlasFixture, Bid, Gateway, GatewayOptions } from "../../src/testing";
import { encodeMockPlan } from "../../src/testing/mock-plan";

/** Opens a socket. `notice()` and `reply()` give the next message of each kind. */
export async function connectBot(url: string, options = {}) {
  const socket = new WebSocket(url, options);
  const [notices, replies] = [mailbox(), mailbox()];
  socket.on("message", (data) => {
    const message = JSON.parse(String(data));
    if (message.method === "solver_subscription") notices.put(message);
    else replies.put(String(data));
  });
  const closed = new Promise<number>((resolve) => socket.once("close", resolve));
  await once(socket, "open");
  socket.on("error", () => {});
  let id = 0;
  const reply = async () => JSON.parse(await replies.take());
  const call = (method: string, params: unknown) => {
    socket.send(JSON.stringify({ jsonrpc: "2.0", id: ++id, method, params }));
    return reply();
  };
  return {
    socket,
    closed,
    call,
    reply,
    rawReply: replies.take,
    notification: notices.take,
    notice: async () => (await notices.take()).params.result,
    subscribe: () => call("solver_subscribe", ["userOperations"]),
    submit: (submission: object) => call("solver_submitSolverOperation", [submission]),
  };
}

export async function subscribedBot(url: string) {
  const bot = await connectBot(url);
  await bot.subscribe();
  return bot;
}

/** A mock solver's bid on a notice, as it is submitted. `changes` are made before it is signed. */
export async function solution(atlas: Pick<AtlasFixture, "client">, notice, bid: Bid, changes = {}, inverted = false) {
  const { to, control, userOpHash, deadline, maxFeePerGas } = notice.partial_user_operation;
  const operation = {
    ...{ from: bid.owner.address, to, value: "0x0", gas: toQuantity(bid.options.gas ?? 300_000), maxFeePerGas },
    ...{ deadline, solver: bid.solver, control, userOpHash, bidToken: ZeroAddress },
    ...{ bidAmount: toQuantity(bid.bidAmount), data: await encodeMockPlan(bid, inverted), ...changes },
  };
  const types = { SolverOperation: SIGNED_FIELDS.SolverOperation };
  const signature = await bid.owner.signTypedData(atlas.client.domain, types, operation);
  return { auction_id: notice.auction_id, auction_solution: { signature, ...operation } };
}

export async function post(url: string, method: string, param: unknown) {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: [param] });
  return JSON.parse(await (await fetch(url, { method: "POST", body })).text());
}

export async function askResult(httpUrl: string, notice, from: string, signer: Bid["owner"]) {
  const [auctionId, userOperationHash] = [notice.auction_id, notice.partial_user_operation.userOpHash];
  const signature = await signer.signMessage(`${auctionId}:${userOperationHash}:${getAddress(from)}`);
  const query = { auctionId, userOperationHash, solverOperationFrom: from, signature };
  return post(httpUrl, "solver_getSolverOperationResult", query);
}

/** Gives a function that starts a gateway with one subscribed bot, and closes it after the test. */
export function gateways() {
  const open: Gateway[] = [];
  afterEach(() => Promise.all(open.splice(0).map((gateway) => gateway.close())));
  return async (atlas: Pick<AtlasFixture, "gateway">, options: GatewayOptions = {}) => {
    const lines: string[] = [];
    const gateway = await atlas.gateway({ log: (line) => lines.push(line), ...options });
    open.push(gateway);
    return { gateway, lines, bot: await subscribedBot(gateway.url) };
  };
}

function mailbox() {
  const [letters, readers] = [[], []];
  return {
    put: (letter) => void (readers.length > 0 ? readers.shift()(letter) : letters.push(letter)),
    take: () => (letters.length > 0 ? Promise.resolve(letters.shift()) : new Promise((read) => readers.push(read))),
  };
}

/** An operation with its numbers in hex. */
export function inHex(operation: object) {
  return JSON.parse(
    JSON.stringify(operation, (_, value) => (/bigint|number/.test(typeof value) ? toQuantity(value) : value)),
  );
}
