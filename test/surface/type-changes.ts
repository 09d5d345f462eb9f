// Plain assignability would refuse a new error code or a new method on the client, and pass an option that is gone.
import path from "node:path";
import ts from "typescript";

/** Objects that only the package makes, so that a new member asks nothing of a user who passes one back. */
const MADE_BY_US =
  /^(AtlasClient|AtlasFixture|AuctionResult|DrillReport|Explanation|MetacallResult|Solver|SolverEngine)(_\d)?$/;

/** Who supplies a value: the package, as a result, or the user, as an argument. */
type Supplier = "package" | "user";

/** The differences between two type reports that could stop a program from compiling. Additions are left out. */
export function breakingChanges(released: string, current: string): string[] {
  const { checker, modules } = compile([released, current]);
  const verdicts = new Map<string, string[]>();
  const ids = new Map<ts.Type, number>();
  const idOf = (type: ts.Type) => ids.get(type) ?? ids.set(type, ids.size).size - 1;
  const show = (type: ts.Type) => checker.typeToString(type);

  function compare(was: ts.Type, now: ts.Type, by: Supplier): string[] {
    const key = `${idOf(was)} ${idOf(now)} ${by}`;
    // A type that contains itself is judged by its other parts.
    if (!verdicts.has(key)) verdicts.set(key, []).set(key, compareAnew(bound(was), bound(now), by));
    return verdicts.get(key)!;
  }

  function bound(type: ts.Type): ts.Type {
    if (!(type.flags & ts.TypeFlags.Instantiable)) return type;
    // A released program names a type that has since gained a parameter without it.
    return type.getDefault() ?? checker.getBaseConstraintOfType(type) ?? checker.getUnknownType();
  }

  function compareAnew(was: ts.Type, now: ts.Type, by: Supplier): string[] {
    if (was === now) return [];
    if (was.isUnion() || now.isUnion()) return compareUnions(was, now, by);
    if (isContract(was) && isContract(now)) return [];
    if (isReference(was) && isReference(now) && (isForeign(was) || checker.isTupleType(was))) {
      const [before, after] = [checker.getTypeArguments(was), checker.getTypeArguments(now)];
      const widened = by === "user" && checker.isArrayType(was) && checker.isArrayType(now);
      if (was.target === now.target || widened) return before.flatMap((one, i) => compare(one, after[i], by));
    }
    if (isObject(was) && isObject(now) && !isForeign(was) && !isForeign(now)) return compareObjects(was, now, by);
    const fits = by === "user" ? checker.isTypeAssignableTo(was, now) : checker.isTypeAssignableTo(now, was);
    return fits ? [] : [` was ${show(was)}, and is ${show(now)}`];
  }

  function compareUnions(was: ts.Type, now: ts.Type, by: Supplier): string[] {
    const [before, after] = [was, now].map((type) => (type.isUnion() ? type.types : [type]));
    const closest = (tries: string[][]) => tries.sort((a, b) => a.length - b.length)[0];
    const isWord = (type: ts.Type) => type.isStringLiteral();
    const kept = before.filter((one) => by === "user" || isWord(one));
    // A list of kinds may grow, as a list of codes may.
    const kinds = before.map(kindOf).filter((kind) => kind !== undefined);
    const isNewKind = (type: ts.Type) =>
      kinds.length > 1 && kindOf(type) !== undefined && !kinds.includes(kindOf(type)!);
    const given = after.filter((one) => by === "package" && !(isWord(one) && before.some(isWord)) && !isNewKind(one));
    return [
      ...kept.flatMap((one) => closest(after.map((other) => compare(one, other, by)))),
      ...given.flatMap((other) => closest(before.map((one) => compare(one, other, by)))),
    ];
  }

  function kindOf(type: ts.Type): string | undefined {
    const member = type.getProperty("kind");
    const kind = member && checker.getTypeOfSymbol(member);
    return kind?.isStringLiteral() ? kind.value : undefined;
  }

  function compareObjects(was: ts.Type, now: ts.Type, by: Supplier): string[] {
    if (by === "user" && MADE_BY_US.test(was.symbol?.name)) return [];
    const required = (member?: ts.Symbol) => member !== undefined && !(member.flags & ts.SymbolFlags.Optional);
    const changes = was.getProperties().flatMap((member) => {
      const next = now.getProperty(member.name);
      if (member.name.startsWith("__")) return [];
      if (!next) return [`.${member.name} is gone`];
      const [before, after] = [checker.getTypeOfSymbol(member), checker.getTypeOfSymbol(next)];
      return compare(before, after, by).map((change) => `.${member.name}${change}`);
    });
    for (const member of by === "user" ? now.getProperties() : []) {
      const isNew = required(member) && !required(was.getProperty(member.name)) && !member.name.startsWith("__");
      if (isNew) changes.push(`.${member.name} is now required`);
    }
    for (const kind of [ts.SignatureKind.Call, ts.SignatureKind.Construct]) {
      const overloads = checker.getSignaturesOfType(now, kind);
      for (const call of checker.getSignaturesOfType(was, kind)) {
        const tries = overloads.map((other) => compareCalls(call, other, by));
        changes.push(...(tries.find(({ length }) => length === 0) ?? tries[0] ?? [" cannot be called"]));
      }
    }
    for (const { keyType, type } of checker.getIndexInfosOfType(was)) {
      const next = checker.getIndexInfosOfType(now).find((info) => info.keyType === keyType);
      changes.push(...(next ? compare(type, next.type, by).map((change) => `[]${change}`) : ["[] is gone"]));
    }
    return changes;
  }

  function compareCalls(was: ts.Signature, now: ts.Signature, by: Supplier): string[] {
    const caller = by === "user" ? "package" : "user";
    const needed = (call: ts.Signature) => {
      // `(...args: [a: A, b?: B])` has a minArgumentCount of 0, and needs the required elements of its tuple.
      const last = call.parameters.at(-1);
      const isRest = (last?.valueDeclaration as ts.ParameterDeclaration | undefined)?.dotDotDotToken !== undefined;
      const rest = isRest ? (checker.getTypeOfSymbol(last!) as ts.TupleTypeReference) : undefined;
      const inTuple = rest && checker.isTupleType(rest) ? rest.target.minLength : 0;
      return (call as unknown as { minArgumentCount: number }).minArgumentCount + inTuple;
    };
    return [
      ...(by === "package" && needed(now) > needed(was) ? ["() needs more arguments"] : []),
      ...was.parameters.flatMap((_, index) =>
        compare(was.getTypeParameterAtPosition(index), now.getTypeParameterAtPosition(index), caller).map(
          (change) => `(${index})${change}`,
        ),
      ),
      ...(now.parameters.length < was.parameters.length ? ["() takes fewer arguments"] : []),
      ...compare(was.getReturnType(), now.getReturnType(), by).map((change) => `()${change}`),
    ];
  }

  const [before, after] = modules.map((module) => checker.getExportsOfModule(module));
  const target = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return before.flatMap((exported) => {
    const match = after.find(({ name }) => name === exported.name);
    if (!match) return [`${exported.name} is gone`];
    const [was, now] = [target(exported), target(match)];
    const changes: string[] = [];
    if (was.flags & ts.SymbolFlags.Value) {
      changes.push(...compare(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(now), "package"));
    }
    // A user may read a value of an exported type, and may write one.
    for (const by of was.flags & ts.SymbolFlags.Type ? (["package", "user"] as const) : []) {
      changes.push(...compare(checker.getDeclaredTypeOfSymbol(was), checker.getDeclaredTypeOfSymbol(now), by));
    }
    return [...new Set(changes)].map((change) => exported.name + change);
  });
}

const reportPath = (index: number) => path.join(__dirname, `report-${index}.d.ts`).replaceAll("\\", "/");
const libraries = new Map<string, ts.SourceFile | undefined>();

function compile(reports: string[]) {
  const options = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, strict: true, types: ["node"] };
  const host = ts.createCompilerHost(options);
  const [files, read] = [reports.map((_, index) => reportPath(index)), host.getSourceFile];
  host.getSourceFile = (name, target) => {
    // Without an export list, a declaration file exports all that it declares.
    if (files.includes(name)) return ts.createSourceFile(name, `${reports[files.indexOf(name)]}export {};`, target);
    return libraries.get(name) ?? libraries.set(name, read(name, target)).get(name);
  };
  const program = ts.createProgram(files, options, host);
  const checker = program.getTypeChecker();
  return { checker, modules: files.map((file) => checker.getSymbolAtLocation(program.getSourceFile(file)!)!) };
}

function isObject(type: ts.Type): boolean {
  return type.isIntersection() ? type.types.every(isObject) : (type.flags & ts.TypeFlags.Object) !== 0;
}

function hasObjectFlag(type: ts.Type, flag: ts.ObjectFlags): boolean {
  return (type.flags & ts.TypeFlags.Object) !== 0 && ((type as ts.ObjectType).objectFlags & flag) !== 0;
}

function isReference(type: ts.Type): type is ts.TypeReference {
  return hasObjectFlag(type, ts.ObjectFlags.Reference);
}

/** A class or an interface of another package. `Partial<Ours>` is ours, although the library declares it. */
function isForeign(type: ts.Type): boolean {
  const isTheirs = (node: ts.Node) => node.getSourceFile().fileName.includes("/node_modules/");
  return !hasObjectFlag(type, ts.ObjectFlags.Mapped) && (type.symbol?.declarations?.some(isTheirs) ?? false);
}

/** A contract's handle follows its ABI, which has a snapshot of its own. */
function isContract(type: ts.Type): boolean {
  return !type.isIntersection() && type.getProperty("deploymentTransaction") !== undefined;
}
