// Holds the layering in layers.mjs. ESLint's own no-restricted-imports sees neither import() nor where a path leads.
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
const fromRoot = (file) => path.relative(root, file).split(path.sep).join("/");

/** Whether `target` is one of the folders or packages, or inside one. A final `*` stands for any ending. */
const within = (target, places) =>
  places.some((place) => `${target}/`.startsWith(place.endsWith("*") ? place.slice(0, -1) : `${place}/`));

/**
 * The option maps a folder to its limits: `folders` it may import, `indexes` of folders that it may import only as a whole,
 * `packages` it may import (any, if left out),
 * `banned` packages, and `eager`, the only things that it may load without `import()` (anything, if left out).
 */
export const importsRule = {
  meta: { type: "problem", schema: [{ type: "object" }] },
  create(context) {
    const [layers] = context.options;
    const home = Object.keys(layers).find((folder) => within(fromRoot(context.filename), [folder]));
    if (home === undefined) {
      return { Program: (node) => context.report({ node, message: "Give this folder a layer in layers.mjs." }) };
    }
    const { folders, indexes = [], packages, banned = [], eager } = layers[home];

    function check(node) {
      const name = node.source?.value;
      if (typeof name !== "string") return;
      const local = name.startsWith(".");
      const target = local ? fromRoot(path.resolve(path.dirname(context.filename), name)) : name;
      if (within(target, [home])) return;

      const allowed = local
        ? within(target, folders) || indexes.includes(target)
        : within(target, packages ?? ["*"]) && !within(target, banned);
      const loadsNow = node.type !== "ImportExpression" && (node.importKind ?? node.exportKind) !== "type";
      const hint = within(target, indexes) ? " Import that folder's index." : "";
      if (!allowed) context.report({ node, message: `${home} may not import ${target}.${hint}` });
      else if (loadsNow && eager && !within(target, eager)) {
        context.report({ node, message: `${target} would load with the plugin. Use import() or import type.` });
      }
    }

    return { "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration": check };
  },
};
