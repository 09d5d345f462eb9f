import { asOperand, fieldsOf, isNode, nameOf, type Node, parseSource, type Rule } from "./tree";

type Bindings = Map<string, Node[]>;

/**
 * A rule that replaces code of one shape with another. In both, `$name` stands for any one node, and `...$name` at the
 * end of a list for the rest of that list. A pattern that ends in a semicolon matches a statement.
 * @example pattern("assert.equal($a, $b)", "expect($a).to.equal($b)")
 */
export function pattern(from: string, to: string): Rule {
  const [statement] = parseSource(from).program.body;
  const shape = statement.type === "ExpressionStatement" && !from.endsWith(";") ? statement.expression : statement;
  return (node, print) => {
    const bindings: Bindings = new Map();
    if (node.type !== shape.type || !matches(shape, node, bindings)) return undefined;
    return to
      .replace(/(, )?\.\.\.(\$\w+)/g, (list, _comma, name: string) => (bindings.get(name)!.length > 0 ? list : ""))
      .replaceAll("(, ", "(")
      .replace(/(?:\.\.\.)?(\$\w+)(\.?)/g, (_found, name: string, dot: string) => {
        const text = bindings.get(name)!.map(print).join(", ");
        return dot ? `${asOperand(text)}.` : text;
      });
  };
}

function matches(shape: unknown, value: unknown, bindings: Bindings): boolean {
  if (Array.isArray(shape)) return Array.isArray(value) && matchesList(shape as Node[], value as Node[], bindings);
  if (!isNode(shape)) return shape === value;
  if (!isNode(value)) return false;
  const variable = nameOf(shape);
  if (variable?.startsWith("$")) {
    bindings.set(variable, [value]);
    return true;
  }
  const fields = fieldsOf(value);
  return Object.entries(fieldsOf(shape)).every(
    ([key, wanted]) => key === "shorthand" || matches(wanted, fields[key], bindings),
  );
}

function matchesList(shapes: Node[], values: Node[], bindings: Bindings): boolean {
  const last = shapes.at(-1);
  const rest = last?.type === "SpreadElement" ? nameOf(fieldsOf(last).argument as Node) : undefined;
  const fixed = rest === undefined ? shapes : shapes.slice(0, -1);
  if (rest !== undefined) bindings.set(rest, values.slice(fixed.length));
  else if (values.length !== fixed.length) return false;
  return fixed.every((shape, index) => matches(shape, values[index], bindings));
}
