// Which executions in the tree are open, and so which element each row is. It holds no elements, only counts,
// and nothing here recurses: a chain of structures may be deeper than the call stack.

export class Branch {
  open = []; // the branches below this one, in order of position

  constructor({ key, length }, parent = null, position = 0) {
    Object.assign(this, { key, length, parent, position });
    this.depth = parent ? parent.depth + 1 : 0;
    this.rows = length; // its own, and those of every open branch below
  }

  child(position) {
    return this.open.find((branch) => branch.position === position);
  }

  /** The route of one of its elements. */
  route(position) {
    const positions = [position];
    for (let branch = this; branch.parent; branch = branch.parent) positions.push(branch.position);
    return positions.reverse();
  }

  /** Open the structures of a trail, the first at `route[0]` of this one, and so on down. */
  reveal(route, trail) {
    const added = trail.map(() => 0);
    let branch = this;
    trail.forEach((structure, level) => {
      let next = branch.child(route[level]);
      if (!next) {
        next = new Branch(structure, branch, route[level]);
        branch.open.push(next);
        branch.open.sort((a, b) => a.position - b.position);
        added[level] = structure.length;
      }
      branch = next;
    });
    for (let rows = 0; (branch = branch.parent); ) {
      rows += added.pop() ?? 0;
      branch.rows += rows;
    }
  }

  close() {
    this.parent.open.splice(this.parent.open.indexOf(this), 1);
    for (let branch = this.parent; branch; branch = branch.parent) branch.rows -= this.rows;
  }

  /** The branch and position that a row shows. */
  at(row) {
    for (let branch = this; ; ) {
      let inside = null;
      for (const child of branch.open) {
        if (row < child.position) break;
        if (row < child.position + child.rows) {
          inside = child;
          break;
        }
        row -= child.rows;
      }
      if (!inside) return { branch, position: row + 1 };
      [branch, row] = [inside, row - inside.position];
    }
  }

  /** The row of a route, or if it leads into a closed structure, of that structure. */
  find(route) {
    let [branch, row] = [this, -1];
    for (const position of route) {
      if (!branch) break;
      row += position;
      for (const child of branch.open) if (child.position < position) row += child.rows;
      branch = branch.child(position);
    }
    return row;
  }

  /** The routes that open all that is open. */
  tips() {
    const routes = [];
    for (const waiting = [...this.open]; waiting.length; ) {
      const branch = waiting.pop();
      if (branch.open.length) waiting.push(...branch.open);
      else routes.push(branch.parent.route(branch.position));
    }
    return routes;
  }
}
