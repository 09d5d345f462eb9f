import { expect } from "chai";
import { ALLOCATE, cases, moduleWith, PRE_OPS } from "./cases";

const [S, OPEN] = ["//! storage-in-hook", "//! open-function"];
const hook = (members: string, code: string, parents = "") =>
  moduleWith("", `${members}\n${ALLOCATE} {\n${code}\n}`, "", parents);
const delegating = (members: string, check = "op.dapp == CONTROL") =>
  moduleWith("delegateUser requirePreOps", `uint256 public n; ${PRE_OPS} { require(${check}); }\n${members}`);
const GOVERNANCE = hook("", `payable(governance).transfer(bid); ${S}`);
const NEXT = "// atlas-check-disable-next-line";
const doubling = Array.from({ length: 40 }, (_, i) => `function f${i}() private { f${i + 1}(); f${i + 1}(); }`);

describe("atlas:check on a module's storage", () => {
  const findingsOf = cases({
    "storage-in-hook finds": {
      governance: GOVERNANCE,
      "reads and writes of every shape": hook(
        "struct T { uint256 a; } uint256 public n; mapping(address => T) m; uint256[] list; T t;",
        [
          "bid = n;",
          "n += bid;",
          "delete n;",
          "m[_user()].a = 1;",
          "list.push(1);",
          "T storage p = t;",
          "(bid, C.n) = (1, 2);",
        ]
          .map((code) => `${code} ${S}`)
          .join("\n") + "\np.a = 2;",
      ),
      "a modifier": moduleWith("", `bool paused;\nmodifier live() { _; require(!paused); } ${S}\n${ALLOCATE} live {}`),
      "a package's modifier and getter, at their use": `import "@openzeppelin/contracts/utils/Pausable.sol"; import "@openzeppelin/contracts/access/Ownable.sol";
        ${moduleWith("", `${ALLOCATE}\nwhenNotPaused ${S}\n{ payable(owner()).transfer(bid); } ${S}`, "", ", Pausable, Ownable(A)")}`,
      "the overload that is called": hook(
        `uint256 n; function f(uint256) private { n = 1; } ${S}\nfunction f(bool) private { n = 2; }`,
        "f(bid);",
      ),
      "mutual recursion": hook(
        `uint256 n; function a(uint256 i) private { if (i > 0) b(i - 1); }\nfunction b(uint256 i) private { a(i); n++; } ${S}`,
        "a(bid);",
      ),
      "the end of 2^40 calls": hook(`uint256 n; ${doubling.join(" ")}\nfunction f40() private { n++; } ${S}`, "f0();"),
      "what super reaches in a diamond": `abstract contract R { uint256 n; function f() internal virtual {} }
        abstract contract L is R { function f() internal virtual override { n++; } } ${S}
        abstract contract M is R { function f() internal virtual override { super.f(); } }
        ${hook("function f() internal override(L, M) { super.f(); }", "f();", ", L, M")}`,
      "an overridden modifier": `abstract contract P { modifier m() virtual { _; } function g() internal m {} }
        ${hook(`uint256 n; modifier m() override { n++; _; } ${S}`, "g();", ", P")}`,
      "assembly in a bound library function": `library L { function load(uint256 slot) internal view returns (uint256 v) {
          assembly { function get(s) -> r { r := sload(s) } v := get(slot) } ${S}
        } } using L for uint256;\n${hook("", `bid.load();\nassembly { sstore(0, 1) } ${S}`)}`,
      "namespaced storage": `struct T { uint256 a; } function layout() pure returns (T storage t) { assembly { t.slot := 7 } }
        ${hook("", `layout().a = 1; ${S}\nT storage t; assembly { t.slot := 8 }\nbid = t.a; ${S}`)}`,
      "a function pointer": hook(
        `uint256 n; function a() private {}\nfunction b() private { n++; } ${S}`,
        "function() internal f = solved ? a : b; f();",
      ),
      "calls to this": hook(
        "uint256 public n; function f() external { n++; }",
        `this.n(); ${S}\nC self = C(address(this));\nself.f(); ${S}`,
      ),
      "an argument of an error, an event or a call to CONTROL": hook(
        "uint256 n; error E(uint256); event V(uint256); function f(uint256) external payable {}",
        `if (solved) revert E(n); ${S}\nemit V(n); ${S}\nC(CONTROL).f{value: n}(1); ${S}`,
      ),
      "a loop's later rounds, and a catch clause": hook(
        "uint256 n;",
        `bool again; while (bid-- > 0) { if (again) n++; again = true; } ${S}
        try IPool(A).swap() {} catch { n = 0; } ${S}`,
      ),
      "a transient variable that no hook sets": hook("uint256 transient t;", `bid = t; ${S}`),
    },
    "storage-in-hook leaves": {
      "constants, immutables and locals that shadow": hook(
        "uint256 constant K = 1; address immutable I = msg.sender; uint256 n;",
        "uint256 n = K; payable(I).transfer(n + CALL_CONFIG);",
      ),
      "calls to CONTROL": hook(
        `uint256 public n; function add() external { n++; } ${OPEN}`,
        "C(CONTROL).add(); C(_control()).n(); C(CONTROL).governance(); bytes4 s = this.add.selector; CONTROL.call(abi.encodeCall(this.add, ()));",
      ),
      "a parent's function that is overridden": `abstract contract P { uint256 n; function f() internal virtual { n++; } function g() internal { f(); } }\n${hook("function f() internal override {}", "g();", ", P")}`,
      "a branch for direct calls": hook(
        "address immutable SELF = address(this); uint256 n; function fee() public view returns (uint256) { return address(this) == SELF ? n : C(SELF).fee(); }",
        "fee();",
      ),
      "the views that Atlas calls directly": moduleWith(
        "",
        "uint32 n; function getSolverGasLimit() public view override returns (uint32) { return n; }",
      ),
      "a transient variable that a hook sets": hook("uint256 transient t;", "t += bid;"),
    },
    "under delegateUser": {
      "a function for the environment": delegating(`function swap() external onlyAtlasEnvironment { n++; } ${S}`),
      "one that checks for itself":
        delegating(`function a() external view { require(msg.sender == ATLAS && n > 0); } ${S}
        function b() external view { require(address(this) != CONTROL); n; } ${S}`),
      "one that nothing restricts": delegating(`function swap() external { n++; } ${S}`),
      "only the one that preOps lets through": delegating(
        `function quote() external view returns (uint256) { return n; } ${S}\nfunction poke() external { n++; }`,
        'op.dapp == CONTROL && bytes4(op.data[:4]) == bytes4(keccak256("quote()"))',
      ),
      "not settings, getters or claims": delegating(`mapping(address => uint256) owed;
        function set() external { require(msg.sender == governance); n = 1; } function poke() external mustBeCalled { n++; } ${OPEN}
        function get() external view returns (uint256) { return n; } function claim() external { delete owed[msg.sender]; }`),
      "not what a hook calls on CONTROL": delegating(
        `function add() external { n++; } ${ALLOCATE} { C(CONTROL).add(); } ${OPEN}`,
      ),
      "not when the target is another contract": delegating("function poke() external { n++; }", "op.dapp == A"),
      "not without the flag": moduleWith(
        "",
        `mapping(address => uint256) n; function swap() external { n[_user()]++; } ${OPEN} //! trailer-in-direct-call`,
      ),
    },
    waivers: {
      "cover one line and one rule": hook(
        "uint256 n;",
        `${NEXT} storage-in-hook -- a counter for each user
        // and a second line of reasons
        n++;
        n++; ${S}
        n++; /* atlas-check-disable-line idle-flag, storage-in-hook */
        ${NEXT} idle-flag
        n++; ${S}`,
      ),
      "are reported when they cannot work": hook(
        "uint256 n;",
        `/* atlas-check-disable-next-line storage-in-hooks */ //? unknown-waiver
        n++; ${S}
        n++; /* atlas-check-disable-line */ ${S} //? unknown-waiver
        /* atlas-check-disable storage-in-hook */ //? unknown-waiver`,
      ),
      "are not read from strings": hook(
        "uint256 n;",
        `n = bytes("// atlas-check-disable-line storage-in-hook ").length; ${S}`,
      ),
    },
    "lines are right with": {
      "CRLF and text outside ASCII": hook(
        `/* \ufeff${"é漢🙂".repeat(60)} */ uint256 n;`,
        `${NEXT} storage-in-hook -- été\nn++;\nn++; ${S}\n\n`,
      ).replaceAll("\n", "\r\n"),
    },
  });

  it("names the variable, the hook and the call to make", () => {
    const [finding] = findingsOf(GOVERNANCE);
    expect(finding).to.have.all.keys("rule", "severity", "contract", "file", "line", "message", "fix");
    expect(finding.message).to.include("_allocateValueCall").and.include("governance");
    expect(finding.fix).to.include("C(payable(CONTROL)).governance(");
  });
});
