// Given to node with --require. Any attempt to load ethers fails, and says so even if the error is caught.
const Module = require("node:module");

function refuseEthers(specifier) {
  if (!/^ethers(\/|$)/.test(specifier)) return;
  console.error("ethers is blocked");
  throw new Error("ethers is blocked");
}

const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (specifier, ...rest) {
  refuseEthers(specifier);
  return resolveFilename.call(this, specifier, ...rest);
};
const hook = `export function resolve(name, context, next) { (${refuseEthers})(name); return next(name, context); }`;
Module.register(`data:text/javascript,${encodeURIComponent(hook)}`);
