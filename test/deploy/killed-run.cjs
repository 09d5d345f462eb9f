// A deployment in a process of its own, which kills itself at a `moment` of its `fatal`th transaction.
const { readFileSync } = require("node:fs");
const { JsonRpcProvider } = require("ethers");
const { deploy } = require("../../dist/tasks/deploy");

const { url, root, artifact, args, fatal, moment } = JSON.parse(process.argv[2]);
const node = new JsonRpcProvider(url, undefined, { staticNetwork: true, batchMaxCount: 1 });
let sent = 0;

async function request({ method, params }) {
  const dieAt = (now) => sent === fatal && moment === now && process.kill(process.pid, "SIGKILL");
  if (method === "eth_getTransactionReceipt") dieAt("waiting");
  if (method !== "eth_sendTransaction") return node.send(method, params);
  sent++;
  dieAt("before");
  const hash = await node.send(method, params);
  dieAt("after");
  return hash;
}

const host = {
  config: { deployments: {} },
  layout: { root },
  artifacts: {
    names: async () => [`A.sol:${args.name}`],
    read: async () => JSON.parse(readFileSync(artifact, "utf8")),
  },
  compile: async () => {},
  connect: async () => ({ name: "localhost", inProcess: false, provider: { request } }),
  report: () => {},
  verify: { argumentsOption: "--constructor-args" },
};
deploy.run({ ...args, skipCheck: true }, host).finally(() => node.destroy());
