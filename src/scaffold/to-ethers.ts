// A test for viem and node:test, as the same test for ethers, Mocha and chai.
import { isImport, organizeImports } from "./syntax/imports";
import { pattern } from "./syntax/pattern";
import { descendants, fieldsOf, nameOf, type Node, parseSource, rewrite, type Rule } from "./syntax/tree";

type Table = readonly (readonly [viem: string, ethers: string])[];

const ASSERTIONS: Table = [
  ["assert.equal($a, $b, ...$message)", "expect($a, ...$message).to.equal($b)"],
  ["assert.notEqual($a, $b, ...$message)", "expect($a, ...$message).not.to.equal($b)"],
  ["assert.deepEqual($a, $b, ...$message)", "expect($a, ...$message).to.deep.equal($b)"],
  ["assert.match($a, $b)", "expect($a).to.match($b)"],
  ["assert.ok($a > $b)", "expect($a).to.be.greaterThan($b)"],
  ["assert.ok($a >= $b)", "expect($a).to.be.at.least($b)"],
  ["assert.ok($a < $b)", "expect($a).to.be.lessThan($b)"],
  ["assert.ok($a <= $b)", "expect($a).to.be.at.most($b)"],
  ["assert.ok($a, ...$message)", "expect($a, ...$message).to.be.ok"],
  ["assert.rejects($a, $b)", "expect($a).to.be.rejectedWith($b)"],
  ["assert.throws($a, $b)", "expect($a).to.throw($b)"],
  ["assertRevertedWith($a, $c, $name)", "expect($a).to.be.revertedWithCustomError($c, $name)"],
  [
    "assertRevertedWith($a, $c, $name, [...$args])",
    "expect($a).to.be.revertedWithCustomError($c, $name).withArgs(...$args)",
  ],
  ["assertEmitted(atlas, $a, $c, $name)", "expect($a).to.emit($c, $name)"],
  ["assertEmitted(atlas, $a, $c, $name, [...$args])", "expect($a).to.emit($c, $name).withArgs(...$args)"],
  ["assertEtherChange(atlas, $a, $account, $delta)", "expect($a).to.changeEtherBalance(ethers, $account, $delta)"],
  ["assertTokenChange(atlas, $a, ...$rest)", "expect($a).to.changeTokenBalance(ethers, ...$rest)"],
  ["assertWonBy($result, ...$solvers)", "expect($result).to.be.wonBy(...$solvers)"],
  ["assertNotWonBy($result, ...$solvers)", "expect($result).not.to.be.wonBy(...$solvers)"],
  ["assertSolverOutcome($result, ...$rest)", "expect($result).to.haveSolverOutcome(...$rest)"],
  ["assertUnsolved($result)", "expect($result).to.be.unsolved"],
  ["assertFailedIn($result, $phase)", "expect($result).to.failIn($phase)"],
  ["assertRejectedAs($result, $reason)", "expect($result).to.be.rejectedAs($reason)"],
];

const CONTRACTS: Table = [
  ["$c.read.$f()", "$c.$f()"],
  ["$c.read.$f([...$args])", "$c.$f(...$args)"],
  ["$c.write.$f()", "$c.$f()"],
  ["$c.write.$f({ account: $sender.account })", "$c.connect($sender).$f()"],
  ["$c.write.$f({ account: $sender.account, ...$rest })", "$c.connect($sender).$f({ ...$rest })"],
  ["$c.write.$f({ ...$options })", "$c.$f({ ...$options })"],
  ["$c.write.$f([...$args], { account: $sender.account })", "$c.connect($sender).$f(...$args)"],
  ["$c.write.$f([...$args], { account: $sender.account, ...$rest })", "$c.connect($sender).$f(...$args, { ...$rest })"],
  ["$c.write.$f([...$args], ...$options)", "$c.$f(...$args, ...$options)"],
  [
    "$c.simulate.$f([...$args], { account: $from })",
    "$c.connect(ethers.provider).$f.staticCall(...$args, { from: $from })",
  ],
  [
    "await viem.getContractAt($name, solver.address, { client: { wallet: $sender } })",
    "solver.contract.connect($sender)",
  ],
  ["await viem.getContractAt($name, $c.address, { client: { wallet: $sender } })", "$c.connect($sender)"],
  ["viem.deployContract(...$args)", "ethers.deployContract(...$args)"],
];

// ethers takes a contract wherever it takes an address. Where a test needs the text, it asks with viem's getAddress.
const ACCOUNTS: Table = [
  ["getAddress($wallet.account.address)", "$wallet.address"],
  ["getAddress($c.address)", "await $c.getAddress()"],
  ["$wallet.account.address", "$wallet.address"],
  ["$c.address", "$c"],
  ["privateKeyToAddress(generatePrivateKey())", "ethers.Wallet.createRandom().address"],
  ["viem.getWalletClients()", "ethers.getSigners()"],
];

const UTILITIES: Table = [
  [
    "const { viem, networkHelpers } = await network.create();",
    "const { ethers, networkHelpers } = await network.create();",
  ],
  ["atlasFixture(viem, ...$options)", "atlasFixture(ethers, ...$options)"],
  ["$result.receipt.gasUsed * $same.receipt.effectiveGasPrice", "$result.receipt.fee"],
  ["parseEther($amount)", "ethers.parseEther($amount)"],
  ["parseGwei($amount)", 'ethers.parseUnits($amount, "gwei")'],
  ["parseUnits($amount, $decimals)", "ethers.parseUnits($amount, $decimals)"],
  ["parseSignature($signature)", "ethers.Signature.from($signature)"],
  [
    "$wallet.signTypedData({ domain, types, primaryType: $name, message })",
    "$wallet.signTypedData(domain, types, message)",
  ],
  ["concat($parts)", "ethers.concat($parts)"],
  ["slice(...$args)", "ethers.dataSlice(...$args)"],
  [
    "encodeAbiParameters(parseAbiParameters($types), $values)",
    "ethers.AbiCoder.defaultAbiCoder().encode($types, $values)",
  ],
  ["zeroAddress", "ethers.ZeroAddress"],
  ["zeroHash", "ethers.ZeroHash"],
  ["maxUint256", "ethers.MaxUint256"],
];

const TYPES: Readonly<Record<string, string>> = { Address: "AddressLike", Hex: "string" };

const MODULES = {
  "node:test": null,
  "hardhat-atlas/viem": "hardhat-atlas/sdk",
  "hardhat-atlas/viem/testing": "hardhat-atlas/testing",
};

/**
 * Converts a test, and throws if it uses a part of viem that no rule covers.
 * @param typechain The import path of the project's TypeChain types, if it has them.
 */
export function toEthers(source: string, typechain?: string): string {
  const factories = new Set<string>();
  const factoryOf = (name: string): string => {
    if (typechain === undefined) return `await ethers.getContractFactory("${name}")`;
    factories.add(`${name}__factory`);
    return `new ${name}__factory()`;
  };
  const converted = rewrite(source, [
    ...[...ASSERTIONS, ...CONTRACTS, ...ACCOUNTS, ...UTILITIES].map(([from, to]) => pattern(from, to)),
    populatedCalls,
    shorthands,
    deployments(factoryOf),
    (node) => (node.type === "TSTypeReference" ? TYPES[nameOf(fieldsOf(node).typeName as Node) ?? ""] : undefined),
  ]);
  const imports = ['import { expect } from "chai";', 'import type { AddressLike } from "ethers";'];
  if (typechain !== undefined) imports.push(`import { ${[...factories].join()} } from ${JSON.stringify(typechain)};`);
  const text = organizeImports([...imports, converted].join("\n"), MODULES);
  checkConverted(text);
  return text;
}

/** `populateCall(c, "f", [a], options)` is `await c.f.populateTransaction(a, options)`. */
const populatedCalls: Rule = (node, print) => {
  const name = stringArgument(node, 1);
  if (name === undefined || print(fieldsOf(node).callee as Node) !== "populateCall") return undefined;
  const populate = `await $c.${name}.populateTransaction`;
  return (
    pattern("populateCall($c, $name)", `${populate}()`)(node, print) ??
    pattern("populateCall($c, $name, [...$args], ...$options)", `${populate}(...$args, ...$options)`)(node, print)
  );
};

/** Without its `.address`, `{ token: token }` is `{ token }`. */
const shorthands: Rule = (node, print) => {
  const { key, value, computed } = fieldsOf(node) as { key: Node; value: Node; computed: boolean };
  return node.type === "ObjectProperty" && !computed && nameOf(key) === print(value) ? nameOf(key) : undefined;
};

/** The fixture for viem deploys by name and a list, and that for ethers from a factory and arguments. */
function deployments(factoryOf: (name: string) => string): Rule {
  return (node, print) => {
    const name = stringArgument(node, 0);
    const callee = name === undefined ? "" : print(fieldsOf(node).callee as Node);
    if (name === undefined || !["atlas.deployModule", "atlas.deploySolver"].includes(callee)) return undefined;
    return (
      pattern("$deploy($name)", `$deploy(${factoryOf(name)})`)(node, print) ??
      pattern("$deploy($name, [...$args])", `$deploy(${factoryOf(name)}, ...$args)`)(node, print)
    );
  };
}

function stringArgument(node: Node, index: number): string | undefined {
  const argument = node.type === "CallExpression" ? (fieldsOf(node).arguments as Node[]).at(index) : undefined;
  return argument?.type === "StringLiteral" ? (fieldsOf(argument).value as string) : undefined;
}

function checkConverted(text: string): void {
  const file = parseSource(text);
  const left = descendants(file.program).find((node) =>
    isImport(node)
      ? /^(viem|node:assert)\b/.test(node.source.value)
      : /^(viem|populateCall|assert[A-Z]\w*)$/.test(nameOf(node) ?? ""),
  );
  const problem = left ? text.slice(left.start!, text.indexOf("\n", left.start!)) : file.errors?.[0]?.message;
  if (problem) throw new Error(`A template has no Mocha form. Add a rule or an "#if viem" block for: ${problem}`);
}
