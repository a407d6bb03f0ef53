//! Places a directed graph in layers, after Sugiyama.
//!
//! Edges that close a cycle are turned round, and each node goes below all its predecessors. Nodes take the even
//! layers, and an edge has a waypoint in every layer that it crosses, so it always has one to carry its label. Sweeps
//! down and up then sort each layer by the mean place of its neighbours, and move each item as near to that as the
//! others allow.

const SWEEPS: usize = 12;
const MOST_WAYPOINTS: usize = 20_000;

/// Along the direction that the graph grows in, and across it.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub along: f64,
    pub across: f64,
}

#[derive(Clone, Default)]
pub struct Item {
    pub size: Extent,
    pub centre: Extent,
    /// The thickness of its layer.
    pub band: f64,
    layer: usize,
    /// In the layer above, and in the one below.
    neighbours: [Vec<usize>; 2],
}

/// From the upper node to the lower.
pub struct Route {
    pub items: Vec<usize>,
    pub is_reversed: bool,
}

impl Route {
    /// The waypoint that has room for the label.
    pub fn middle(&self) -> usize {
        self.items[((self.items.len() - 2) / 2) | 1]
    }
}

/// The first items are the nodes. Each edge is its two ends, which differ, and the size of its label.
pub fn place(nodes: &[Extent], edges: &[(usize, usize, Extent)], gap: Extent) -> Option<(Vec<Item>, Vec<Route>)> {
    let order = reverse_postorder(nodes.len(), edges);
    let mut position = vec![0; nodes.len()];
    order.iter().enumerate().for_each(|(at, &node)| position[node] = at);
    let ends = |&(from, to, _): &(usize, usize, _)| if position[from] < position[to] { (from, to) } else { (to, from) };
    let mut items = Vec::from_iter(nodes.iter().map(|&size| Item { size, ..Item::default() }));
    let mut downwards = Vec::from_iter(edges.iter().map(ends));
    downwards.sort_by_key(|&(upper, _)| position[upper]);
    downwards.iter().for_each(|&(upper, lower)| items[lower].layer = items[lower].layer.max(items[upper].layer + 2));
    if downwards.iter().map(|&(upper, lower)| items[lower].layer - items[upper].layer).sum::<usize>() > MOST_WAYPOINTS {
        return None;
    }
    let mut routes = Vec::new();
    for edge in edges {
        let (upper, lower) = ends(edge);
        let mut route = Route { items: vec![upper], is_reversed: upper != edge.0 };
        for layer in items[upper].layer + 1..items[lower].layer {
            route.items.push(items.len());
            items.push(Item { layer, ..Item::default() });
        }
        route.items.push(lower);
        items[route.middle()].size = edge.2;
        for pair in route.items.windows(2) {
            items[pair[0]].neighbours[1].push(pair[1]);
            items[pair[1]].neighbours[0].push(pair[0]);
        }
        routes.push(route);
    }
    let mut layers = vec![Vec::new(); items.iter().map(|item| item.layer + 1).max().unwrap_or(0)];
    items.iter().enumerate().for_each(|(number, item)| layers[item.layer].push(number));
    settle(&mut items, &mut layers, gap.across);
    routes.iter().for_each(|route| straighten(&mut items, &layers, &route.items[1..route.items.len() - 1], gap.across));
    stack(&mut items, &layers, gap);
    Some((items, routes))
}

/// The search starts from the nodes that nothing leads to.
fn reverse_postorder(count: usize, edges: &[(usize, usize, Extent)]) -> Vec<usize> {
    let (mut successors, mut is_source) = (vec![Vec::new(); count], vec![true; count]);
    for &(from, to, _) in edges.iter().rev() {
        successors[from].push(to);
        is_source[to] = false;
    }
    let (mut is_seen, mut finished) = (vec![false; count], Vec::new());
    for root in (0..count).filter(|&node| is_source[node]).chain(0..count) {
        let mut path = Vec::from_iter((!std::mem::replace(&mut is_seen[root], true)).then_some(root));
        while let Some(&node) = path.last() {
            match successors[node].pop() {
                Some(next) => path.extend((!std::mem::replace(&mut is_seen[next], true)).then_some(next)),
                None => finished.extend(path.pop()),
            }
        }
    }
    finished.reverse();
    finished
}

fn settle(items: &mut [Item], layers: &mut [Vec<usize>], gap: f64) {
    for sweep in 0..SWEEPS {
        // The first sweeps look to one side and may reorder; the last look to both, and only straighten.
        let (side, may_reorder) = (sweep % 2, sweep < SWEEPS / 2);
        for step in 0..layers.len() {
            let layer = &mut layers[if side == 0 { step } else { layers.len() - 1 - step }];
            let wish = |&number: &usize| {
                let sides =
                    if may_reorder { &items[number].neighbours[side..=side] } else { &items[number].neighbours[..] };
                let places = Vec::from_iter(sides.iter().flatten().map(|&other| items[other].centre.across));
                (
                    if places.is_empty() {
                        items[number].centre.across
                    } else {
                        places.iter().sum::<f64>() / places.len() as f64
                    },
                    number,
                )
            };
            let mut wishes = Vec::from_iter(layer.iter().map(wish));
            if may_reorder {
                wishes.sort_by(|one, other| one.0.total_cmp(&other.0));
                *layer = wishes.iter().map(|wish| wish.1).collect();
            }
            spread(items, &wishes, gap);
        }
    }
}

/// Puts an edge's waypoints in one line, if their neighbours in the layers leave room for one.
fn straighten(items: &mut [Item], layers: &[Vec<usize>], waypoints: &[usize], gap: f64) {
    let (mut least, mut most, mut sum) = (f64::MIN, f64::MAX, 0.0);
    for &number in waypoints {
        let (own, layer) = (&items[number], &layers[items[number].layer]);
        let position = layer.partition_point(|&other| items[other].centre.across < own.centre.across);
        let bound = |other: usize, side: f64| {
            items[other].centre.across + side * (items[other].size.across + own.size.across + gap) / 2.0
        };
        least = layer[..position].last().map_or(least, |&before| least.max(bound(before, 1.0)));
        most = layer.get(position + 1).map_or(most, |&after| most.min(bound(after, -1.0)));
        sum += own.centre.across;
    }
    if least <= most {
        waypoints
            .iter()
            .for_each(|&number| items[number].centre.across = (sum / waypoints.len() as f64).clamp(least, most));
    }
}

/// Gives each layer its band, and moves everything onto the page.
fn stack(items: &mut [Item], layers: &[Vec<usize>], gap: Extent) {
    let least = items.iter().map(|item| item.centre.across - item.size.across / 2.0).fold(f64::MAX, f64::min);
    let mut start = gap.along / 2.0;
    for layer in layers {
        let band = layer.iter().map(|&number| items[number].size.along).fold(0.0, f64::max);
        for &number in layer {
            items[number].centre =
                Extent { along: start + band / 2.0, across: items[number].centre.across - least + gap.across / 2.0 };
            items[number].band = band;
        }
        start += band + gap.along;
    }
}

/// Puts items in order as near their wishes as can be: those that would overlap join in a run at their mean.
fn spread(items: &mut [Item], wishes: &[(f64, usize)], gap: f64) {
    let (mut offsets, mut end, mut runs) = (Vec::new(), 0.0, Vec::<(f64, usize)>::new());
    for &(wish, number) in wishes {
        let breadth = items[number].size.across;
        offsets.push(end + breadth / 2.0);
        let (mut sum, mut count) = (wish - end - breadth / 2.0, 1);
        while let Some(run) = runs.pop_if(|run| run.0 / run.1 as f64 >= sum / count as f64) {
            (sum, count) = (sum + run.0, count + run.1);
        }
        runs.push((sum, count));
        end += breadth + gap;
    }
    let shifts = runs.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    wishes
        .iter()
        .zip(offsets)
        .zip(shifts)
        .for_each(|((wish, offset), shift)| items[wish.1].centre.across = offset + shift);
}
