// `npm run test:full`: the suite with every matrix in full. A script, since Windows cannot set a variable inline.
process.env.FULL_TESTS = "1";
await import("mocha/bin/mocha.js");
