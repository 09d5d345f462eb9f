// Packs reads into as few calls of `MarketProbe` as a node's limits allow.
import { ZeroAddress } from "ethers";
import { call } from "../chain/call";
import { isRpcError } from "../chain/errors";
import type { Rpc } from "../chain/ports";
import type { BlockTag } from "../chain/reads";
import { creationCode } from "../generated/bytecode/MarketProbe";
import { byteLength, listWords, tupleWords, word, type Words } from "../protocol/encoding";
import type { Lookup, ProbeCall } from "./types";

/** In the order of `MarketProbe`'s numbers. */
const OPS = ["call", "ticks", "samples", "route"] as const;
const TO_HELPER = 0x80;
const HEADER_BYTES = 27;
/** EIP-3860's limit on creation code, and EIP-170's on what it returns, less some room. */
const MAX_REQUEST_BYTES = 48_000;
const MAX_ANSWER_BYTES = 24_000;
const BYTE_GAS = 200;
const PROBE_GAS = 900_000;
const MIN_CALL_GAS = 2_000_000;
const DEFAULT_JOB_GAS = 200_000n;
/** Osaka caps a call at 16,777,216. */
export const DEFAULT_CALL_GAS = 16_000_000;

/** One thing for the probe to do. */
export interface Job {
  op: (typeof OPS)[number];
  to: ProbeCall["to"];
  /** A function is given the place of each helper that the job names. */
  data: string | ((indexOf: (code: string) => number) => string);
  /** The creation code of the contracts that it needs besides `to`. */
  helpers?: string[];
  /** The most that it may take. */
  gas: number;
  /** What it usually takes and answers. Jobs are packed by these. */
  expected: { gas: number; bytes: number };
}

/** How a job ended. */
export interface JobResult {
  ok: boolean;
  data: string;
}

/** Jobs, and what to make of their results. */
export interface Task<Value = void> {
  jobs: Job[];
  read(results: JobResult[]): Value;
}

/** Where jobs run. */
export interface ProbeContext {
  rpc: Rpc;
  block: BlockTag;
  /** Lowered for good if the node refuses that much. */
  limits: { callGas: number };
  /** Gives the answer to a request that was made at this block before. */
  cache?: (request: string, load: () => Promise<string>) => Promise<string>;
}

/** A lookup's calls as jobs. */
export function toTask<Value>(lookup: Lookup<Value>): Task<Value> {
  const jobs = lookup.calls.map(({ to, data, gas = DEFAULT_JOB_GAS }): Job => {
    return { op: "call", to, data, gas: Number(gas), expected: { gas: Number(gas) / 10, bytes: 48 } };
  });
  return { jobs, read: (results) => lookup.read(results) };
}

/** A task whose value is passed on. */
export function andThen<Value>(task: Task<Value>, use: (value: Value) => void): Task {
  return { jobs: task.jobs, read: (results) => use(task.read(results)) };
}

/** Runs tasks together: in one request if they fit, and else in several at once. They are read in their order. */
export async function runTasks<Value>(context: ProbeContext, tasks: readonly Task<Value>[]): Promise<Value[]> {
  const helpers = [...new Set(tasks.flatMap(({ jobs }) => jobs.flatMap(helpersOf)))];
  const distinct = new Map<string | Job, Job>();
  const shared = (job: Job): Job => {
    const target = typeof job.to === "string" ? job.to : helpers.indexOf(job.to.code);
    const key = typeof job.data === "string" ? `${job.op} ${target} ${job.data}` : job;
    return distinct.get(key) ?? distinct.set(key, job).get(key)!;
  };
  const wanted = tasks.map((task) => task.jobs.map(shared));
  const jobs = [...distinct.values()];
  const results = new Map<Job, JobResult>();
  // Curves come last, and sampled ones after ticks, so that they get the gas that the others leave.
  jobs.sort((a, b) => OPS.indexOf(a.op) - OPS.indexOf(b.op));
  await runJobs(context, jobs, results);
  return tasks.map((task, index) => task.read(wanted[index].map((job) => results.get(job)!)));
}

/** Bytes as the ABI lays them out behind their offset. */
export function bytesWords(hex: string): Words {
  return word(byteLength(hex)) + hex.slice(2).padEnd(Math.ceil(byteLength(hex) / 32) * 64, "0");
}

async function runJobs(context: ProbeContext, jobs: Job[], results: Map<Job, JobResult>): Promise<void> {
  const { limits } = context;
  const { callGas } = limits;
  await Promise.all(
    pack(jobs, callGas).map(async (batch) => {
      let answers: JobResult[] = [];
      try {
        answers = decodeAnswers(await send(context, encodeRequest(batch), callGas));
        if (answers.length === 0) throw new Error("the node gives an eth_call too little gas, or ignores its code");
      } catch (error) {
        if (!isRpcError(error, "gas-limit") || callGas <= MIN_CALL_GAS) throw error;
        limits.callGas = Math.min(limits.callGas, Math.max(Math.floor(callGas / 2), MIN_CALL_GAS));
      }
      for (const [index, answer] of answers.entries()) results.set(batch[index], answer);
      await runJobs(context, batch.slice(answers.length), results);
    }),
  );
}

function send({ rpc, block, cache }: ProbeContext, data: string, gas: number): Promise<string> {
  const load = async (): Promise<string> => {
    // Balancer V3 quotes only for the zero address.
    const answer = await call(rpc, { from: ZeroAddress, data, gasLimit: BigInt(gas) }, { block });
    if (answer.reverted) throw new Error("the probe reverts, as it does with too little gas or before Cancun");
    return answer.data;
  };
  return cache ? cache(data, load) : load();
}

function helpersOf({ to, helpers = [] }: Job): string[] {
  return typeof to === "string" ? helpers : [to.code, ...helpers];
}

function pack(jobs: Job[], callGas: number): Job[][] {
  const batches: Job[][] = [];
  let helpers = new Set<string>();
  let used = { request: Infinity, answer: 0, gas: 0 };
  const usedWith = (job: Job): typeof used => {
    const added = [...new Set(helpersOf(job))].filter((code) => !helpers.has(code));
    const code = added.reduce((sum, each) => sum + byteLength(each) + 96, 0);
    const data = byteLength(typeof job.data === "string" ? job.data : job.data(() => 0));
    return {
      request: used.request + HEADER_BYTES + data + code,
      answer: used.answer + job.expected.bytes,
      gas: used.gas + job.expected.gas + code * BYTE_GAS,
    };
  };
  for (const job of jobs) {
    const next = usedWith(job);
    if (next.request > MAX_REQUEST_BYTES || next.answer > MAX_ANSWER_BYTES || next.gas > callGas) {
      batches.push([]);
      helpers = new Set();
      used = { request: byteLength(creationCode), answer: 0, gas: PROBE_GAS };
    }
    used = usedWith(job);
    for (const code of helpersOf(job)) helpers.add(code);
    batches.at(-1)!.push(job);
  }
  return batches;
}

function encodeRequest(jobs: Job[]): string {
  const helpers = [...new Set(jobs.flatMap(helpersOf))];
  const digits = (value: number, bytes: number): string => value.toString(16).padStart(2 * bytes, "0");
  const packed = jobs.map(({ op, to, gas, data: given }) => {
    const data = typeof given === "string" ? given : given((code) => helpers.indexOf(code));
    const target =
      typeof to === "string"
        ? digits(OPS.indexOf(op), 1) + to.slice(2)
        : digits(OPS.indexOf(op) + TO_HELPER, 1) + digits(helpers.indexOf(to.code), 20);
    return target + digits(gas, 4) + digits(byteLength(data), 2) + data.slice(2);
  });
  const curveGas = jobs.reduce((sum, { op, gas }) => sum + (op === "ticks" || op === "samples" ? gas : 0), 0);
  const code = { tail: listWords(helpers.map(bytesWords)) };
  return (
    creationCode + tupleWords([code, { tail: bytesWords(`0x${packed.join("")}`) }, word(curveGas)])
  ).toLowerCase();
}

function decodeAnswers(answer: string): JobResult[] {
  const results: JobResult[] = [];
  for (let at = 2; at < answer.length;) {
    const status = answer.slice(at, at + 2);
    const end = at + 6 + 2 * parseInt(answer.slice(at + 2, at + 6), 16);
    if (!/^0[012]$/.test(status) || !(end <= answer.length)) throw new Error("the node's answer is not the probe's");
    results.push({ ok: status !== "00", data: `0x${status === "02" ? word(0) : answer.slice(at + 6, end)}` });
    at = end;
  }
  return results;
}
