/** Walks over expression graphs, which may be too deep for recursion. */

/** Each node under `roots` once, after its arguments. A node that is `known` is left out, with all under it. */
export function argumentsFirst<Node extends { readonly args: readonly Node[] }>(
  roots: readonly Node[],
  known: (node: Node) => boolean = () => false,
): Node[] {
  const order: Node[] = [];
  const finished = new Map<Node, boolean>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    const state = finished.get(node);
    if (state === undefined && !known(node)) {
      finished.set(node, false);
      for (let k = node.args.length - 1; k >= 0; k--) stack.push(node.args[k]);
      continue;
    }
    stack.pop();
    if (state === false) {
      finished.set(node, true);
      order.push(node);
    }
  }
  return order;
}
