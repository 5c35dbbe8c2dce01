//! Triangulating a polygon of any size in O(n log n), with a line swept upward.
//!
//! Between each left edge that the line crosses and the next right edge lies a region of the interior. A region
//! remembers the chain of corners below the line that are not yet in triangles; two chains, just after a merge.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

use glam::DVec2;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

fn sweep_order(a: DVec2, b: DVec2) -> Ordering {
    a.y.total_cmp(&b.y).then(a.x.total_cmp(&b.x))
}

/// A left edge, from its lower end to its upper; or a point to search for, where the two are equal.
#[derive(Clone, Copy, PartialEq)]
struct Edge(DVec2, DVec2);

impl Eq for Edge {}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Edge {
    /// Left to right. Edges do not cross, so it is enough to see on which side of the older the newer begins.
    fn cmp(&self, other: &Self) -> Ordering {
        let side_of = |edge: &Self, newer: &Self| {
            let side = |point: DVec2| (point - edge.0).perp_dot(edge.1 - edge.0).partial_cmp(&0.0);
            side(newer.0).filter(|side| side.is_ne()).or(side(newer.1)).unwrap_or(Ordering::Equal)
        };
        if sweep_order(self.0, other.0).is_ge() { side_of(other, self) } else { side_of(self, other).reverse() }
    }
}

/// The corners still open in a monotone piece. All but the first lie on `side`, and are reflex.
struct Chain {
    corners: Vec<u32>,
    side: Side,
}

impl Chain {
    fn new(corner: u32) -> Self {
        Self { corners: vec![corner], side: Side::Left }
    }

    fn top(&self) -> u32 {
        self.corners[self.corners.len() - 1]
    }
}

/// The left chain, and the right one where two regions have merged and no later corner has joined them yet.
type Region = (Chain, Option<Chain>);

struct Sweep<'a> {
    points: &'a [DVec2],
    regions: BTreeMap<Edge, Region>,
    triangles: Vec<[u32; 3]>,
}

/// The triangles of an anticlockwise outline, in any winding. The result for one that crosses itself means nothing.
pub fn triangulate(points: &[DVec2]) -> Option<Vec<[u32; 3]>> {
    let mut corners = link_without_bridges(points);
    corners.sort_unstable_by(|a, b| sweep_order(points[a[1] as usize], points[b[1] as usize]));
    let mut sweep = Sweep { points, regions: BTreeMap::new(), triangles: Vec::with_capacity(points.len()) };
    for corner in corners {
        sweep.visit(corner)?;
    }
    Some(sweep.triangles)
}

/// Each corner between its neighbours. An edge that is walked both ways, as to a keyhole, is cut out, leaving a hole.
fn link_without_bridges(points: &[DVec2]) -> Vec<[u32; 3]> {
    let following = |corner: usize| (corner + 1) % points.len();
    let key = |from: usize, to: usize| [points[from], points[to]].map(|point| point.to_array().map(f64::to_bits));
    let mut unpaired = HashMap::new();
    // For an edge that is cut out, named by its first corner: the edge that leaves the same point instead.
    let mut instead: Vec<Option<usize>> = vec![None; points.len()];
    for edge in 0..points.len() {
        if points[edge] == points[following(edge)] {
            instead[edge] = Some(following(edge));
        } else if let Some(opposite) = unpaired.remove(&key(following(edge), edge)) {
            instead[edge] = Some(following(opposite));
            instead[opposite] = Some(following(edge));
        } else {
            unpaired.insert(key(edge, following(edge)), edge);
        }
    }
    let kept = || (0..points.len()).filter(|&corner| instead[corner].is_none());
    let mut previous = vec![0; points.len()];
    let mut next = vec![0; points.len()];
    for corner in kept() {
        let detour = std::iter::successors(Some(following(corner)), |&edge| instead[edge]);
        next[corner] = detour.take(points.len()).last().unwrap_or(corner);
        previous[next[corner]] = corner;
    }
    kept().map(|corner| [previous[corner], corner, next[corner]].map(|index| index as u32)).collect()
}

impl Sweep<'_> {
    fn visit(&mut self, [previous, corner, next]: [u32; 3]) -> Option<()> {
        let [before, here, after] = [previous, corner, next].map(|index| self.points[index as usize]);
        let convex = (here - before).perp_dot(after - here) > 0.0;
        // Going anticlockwise, left edges run downward: one starts here if `before` is above, and ends if `after` is not.
        let starting = Edge(here, before);
        let ending = Edge(after, here);
        match (sweep_order(before, here).is_gt(), sweep_order(after, here).is_gt()) {
            // A start vertex: a new region opens.
            (true, true) if convex => self.open(starting, Chain::new(corner)),
            // A split vertex: the region around it becomes two.
            (true, true) => {
                let (edge, region) = self.take_around(here)?;
                let (mut left, mut right) = match region {
                    (left, Some(right)) => (left, right),
                    (chain, None) if chain.side == Side::Left => (Chain::new(chain.top()), chain),
                    (chain, None) => {
                        let right = Chain::new(chain.top());
                        (chain, right)
                    }
                };
                self.extend(&mut left, corner, Side::Right);
                self.extend(&mut right, corner, Side::Left);
                self.open(edge, left);
                self.open(starting, right);
            }
            // A regular vertex on a region's left side.
            (true, false) => {
                let region = self.regions.remove(&ending)?;
                let chain = self.advance(region, corner, Side::Left);
                self.open(starting, chain);
            }
            // A regular vertex on a region's right side.
            (false, true) => {
                let (edge, region) = self.take_around(here)?;
                let chain = self.advance(region, corner, Side::Right);
                self.open(edge, chain);
            }
            // An end vertex: its region closes.
            (false, false) if convex => {
                let (left, right) = self.regions.remove(&ending)?;
                self.close(&left, corner);
                if let Some(right) = right {
                    self.close(&right, corner);
                }
            }
            // A merge vertex: the regions on its two sides become one.
            (false, false) => {
                let right = self.regions.remove(&ending)?;
                let (edge, left) = self.take_around(here)?;
                let left = self.advance(left, corner, Side::Right);
                let right = self.advance(right, corner, Side::Left);
                self.regions.insert(edge, (left, Some(right)));
            }
        }
        Some(())
    }

    fn open(&mut self, edge: Edge, chain: Chain) {
        self.regions.insert(edge, (chain, None));
    }

    fn take_around(&mut self, point: DVec2) -> Option<(Edge, Region)> {
        let edge = *self.regions.range(..Edge(point, point)).next_back()?.0;
        self.regions.remove_entry(&edge)
    }

    /// Adds a corner on one side of a region. After a merge, it ends the chain on that side.
    fn advance(&mut self, region: Region, corner: u32, side: Side) -> Chain {
        let mut chain = match region {
            (chain, None) => chain,
            (left, Some(right)) => {
                let (ended, kept) = if side == Side::Left { (left, right) } else { (right, left) };
                self.close(&ended, corner);
                kept
            }
        };
        self.extend(&mut chain, corner, side);
        chain
    }

    fn close(&mut self, chain: &Chain, corner: u32) {
        self.triangles.extend(chain.corners.windows(2).map(|pair| [pair[0], pair[1], corner]));
    }

    fn extend(&mut self, chain: &mut Chain, corner: u32, side: Side) {
        if side != chain.side {
            self.close(chain, corner);
            chain.corners.drain(..chain.corners.len() - 1);
            chain.side = side;
        }
        while let [.., lower, upper] = chain.corners[..] {
            let [a, b, c] = [lower, upper, corner].map(|index| self.points[index as usize]);
            let turn = (b - a).perp_dot(c - b);
            let is_reflex = if side == Side::Right { turn <= 0.0 } else { turn >= 0.0 };
            if is_reflex {
                break;
            }
            self.triangles.push([lower, upper, corner]);
            chain.corners.pop();
        }
        chain.corners.push(corner);
    }
}
