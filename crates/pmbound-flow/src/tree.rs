//! The spanning tree of the network simplex method. It knows nodes and room on arcs, but no costs.
//!
//! The tree is kept strongly feasible (every node can send flow to the root), so pivots never
//! cycle.

const NONE: u32 = u32::MAX;

/// How much more flow an arc can take in each direction, seen from its child.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Room {
    pub(crate) up: i64,
    pub(crate) down: i64,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    room: Room,
    parent: u32,
    /// The nodes in the subtree, this one included.
    size: u32,
    /// The next and the previous node in a depth-first order, which is a ring.
    next: u32,
    previous: u32,
    /// The subtree's last node in that order.
    last: u32,
}

/// A tree whose root is its last node.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    links: Vec<Link>,
}

/// What a pivot did.
pub(crate) struct Exchange {
    /// The arc that left, in the direction in which it now has no room.
    pub(crate) blocked: (usize, usize),
    /// The end of the new arc whose subtree has moved, unless the new arc itself was blocked.
    pub(crate) moved: Option<usize>,
}

impl Tree {
    /// Builds the tree from (child, parent, room) for every node but the root, children first.
    pub(crate) fn new(arcs: &[(usize, usize, Room)]) -> Self {
        let alone = |node| Link {
            room: Room::default(),
            parent: NONE,
            size: 1,
            next: node,
            previous: node,
            last: node,
        };
        let mut tree = Self { links: (0..=arcs.len() as u32).map(alone).collect() };
        for &(child, parent, room) in arcs {
            let Link { size, last, .. } = tree.links[child];
            (tree.links[child].parent, tree.links[child].room) = (parent as u32, room);
            tree.join(tree.links[parent].last, child as u32);
            tree.links[parent].size += size;
            tree.links[parent].last = last;
        }
        let root = arcs.len() as u32;
        tree.join(tree.at(root).last, root);
        tree
    }

    pub(crate) fn root(&self) -> usize {
        self.links.len() - 1
    }

    /// Every arc as (child, parent, room), parents first.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (usize, usize, Room)> + '_ {
        let arc = |node: usize| (node, self.links[node].parent as usize, self.links[node].room);
        self.subtree(self.root()).skip(1).map(arc)
    }

    /// The node and all below it, parents first.
    #[inline]
    pub(crate) fn subtree(&self, top: usize) -> impl ExactSizeIterator<Item = usize> + '_ {
        let mut node = top;
        (0..self.links[top].size).map(move |_| {
            let next = self.links[node].next as usize;
            std::mem::replace(&mut node, next)
        })
    }

    /// Sends as much as possible along an arc outside the tree, which has `capacity` from `from` to
    /// `to`, and back through the tree. The last arc to block, counted from the cycle's top,
    /// leaves.
    pub(crate) fn pivot(&mut self, from: usize, to: usize, capacity: i64) -> Exchange {
        let (from, to) = (from as u32, to as u32);
        let (mut down, mut up) = (from, to);
        let (mut tight_down, mut tight_up) = ((capacity, NONE), (capacity, NONE));
        while down != up {
            let (a, b) = (self.at(down), self.at(up));
            if a.size < b.size {
                if a.room.down < tight_down.0 {
                    tight_down = (a.room.down, down);
                }
                down = a.parent;
            } else {
                if b.room.up <= tight_up.0 {
                    tight_up = (b.room.up, up);
                }
                up = b.parent;
            }
        }
        let (top, amount) = (up, tight_down.0.min(tight_up.0));
        if amount > 0 {
            self.send(to, top, amount);
            self.send(from, top, -amount);
        }
        let (ahead, back) = (capacity - amount, amount);
        if tight_up.0 == amount && tight_up.1 != NONE {
            let blocked = (tight_up.1 as usize, self.at(tight_up.1).parent as usize);
            self.rehang(tight_up.1, to, from, top, Room { up: back, down: ahead });
            Exchange { blocked, moved: Some(to as usize) }
        } else if tight_down.1 != NONE {
            let blocked = (self.at(tight_down.1).parent as usize, tight_down.1 as usize);
            self.rehang(tight_down.1, from, to, top, Room { up: ahead, down: back });
            Exchange { blocked, moved: Some(from as usize) }
        } else {
            Exchange { blocked: (from as usize, to as usize), moved: None }
        }
    }

    fn send(&mut self, mut node: u32, top: u32, amount: i64) {
        while node != top {
            let link = self.at_mut(node);
            link.room.up -= amount;
            link.room.down += amount;
            node = link.parent;
        }
    }

    /// Cuts off the subtree of `cut`, makes `inner` its top, and hangs it from `outer`. Sizes
    /// change only below `top`, which is above both.
    fn rehang(&mut self, cut: u32, inner: u32, outer: u32, top: u32, room: Room) {
        let Link { size, previous, last, parent, .. } = *self.at(cut);
        self.join(previous, self.at(last).next);
        self.replace_last(parent, last, previous);
        self.resize(parent, top, size.wrapping_neg());
        self.resize(outer, top, size);

        let end = self.turn_over(cut, inner, outer, room);
        self.join(end, self.at(outer).next);
        self.join(outer, inner);
        self.replace_last(outer, outer, end);
    }

    /// Reverses the path from `inner` up to `cut`, and returns the subtree's new last node.
    ///
    /// Each node of the path is followed by what it keeps: the runs of the old order before and
    /// after its old child on the path.
    fn turn_over(&mut self, cut: u32, inner: u32, outer: u32, room: Room) -> u32 {
        let total = self.at(cut).size;
        let (mut node, mut old) = (inner, *self.at(inner));
        let (mut end, mut after) = (old.last, self.at(old.last).next);
        let link = self.at_mut(inner);
        (link.parent, link.room, link.size) = (outer, room, total);
        while node != cut {
            let (above, old_above) = (old.parent, *self.at(old.parent));
            let (rest, has_rest) = (after, old_above.last != old.last);
            if has_rest {
                after = self.at(old_above.last).next;
            }
            self.join(end, above);
            end = old.previous;
            if has_rest {
                self.join(end, rest);
                end = old_above.last;
            }
            let link = self.at_mut(above);
            link.room = Room { up: old.room.down, down: old.room.up };
            (link.parent, link.size) = (node, total - old.size);
            (node, old) = (above, old_above);
        }
        while node != outer {
            self.at_mut(node).last = end;
            node = self.at(node).parent;
        }
        end
    }

    fn resize(&mut self, mut node: u32, top: u32, change: u32) {
        while node != top {
            let link = self.at_mut(node);
            link.size = link.size.wrapping_add(change);
            node = link.parent;
        }
    }

    fn replace_last(&mut self, mut node: u32, old: u32, new: u32) {
        while node != NONE && self.at(node).last == old {
            self.at_mut(node).last = new;
            node = self.at(node).parent;
        }
    }

    fn join(&mut self, first: u32, second: u32) {
        self.at_mut(first).next = second;
        self.at_mut(second).previous = first;
    }

    fn at(&self, node: u32) -> &Link {
        &self.links[node as usize]
    }

    fn at_mut(&mut self, node: u32) -> &mut Link {
        &mut self.links[node as usize]
    }
}
