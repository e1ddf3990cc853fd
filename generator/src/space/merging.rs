//! Model checking by merging states. Prefixes that reach the same node of the space with the same
//! environment and the same memory have the same futures, so they are followed once and counted.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use borrowfuzz_calculus::Tally;
use borrowfuzz_calculus::prefix::{self, Halt, Rules, Running, Typing};
use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::{Automaton, Edge, NodeId, Step};
use super::{ModelCheck, Space, SpaceError};
use crate::Index;

/// With these, memory stays under 4 GB.
const MAX_STATES: usize = 4_000_000;
const MAX_PAIRS: usize = 12_000_000;
const MAX_TRANSITIONS: usize = 100_000_000;

/// How many transitions are worked out before their results are interned.
const TRANSITIONS_AT_ONCE: usize = 200_000;

/// A typing or a memory, by number.
type StateId = u32;

/// Rejected, or faulted. A prefix that is both is not followed: the space's size accounts for it.
const FAILED: StateId = StateId::MAX;
const DIVERGED: StateId = StateId::MAX - 1;

/// The prefixes that share a node, a typing and a memory.
#[derive(Clone, Copy)]
struct Class {
    count: u128,
    /// The number of steps of the shortest, and the index of the first program that begins with it.
    shortest: (u32, Index),
}

/// Edges of a node that other nodes have too, followed by the `closes` ends of blocks that leave
/// no choice. Taking those at once spares interning the many states just before them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Group {
    kind: std::mem::Discriminant<Step>,
    in_scope: usize,
    closes: usize,
}

/// The edges of a group that do not fail, by position, each with where it leads.
type Row = Box<[(u32, StateId)]>;

/// One half of the state, with the transitions worked out so far.
struct Half<S> {
    states: IndexSet<S, FxBuildHasher>,
    rows: FxHashMap<(Group, StateId), Row>,
    transitions: usize,
}

impl<S: Clone + Eq + Hash + Send + Sync> Half<S> {
    fn new(start: S) -> Half<S> {
        Half { states: IndexSet::from_iter([start]), rows: FxHashMap::default(), transitions: 0 }
    }

    /// Works out the rows that `wanted` lack. `after` gives a state, or `FAILED` or `DIVERGED`.
    fn fill(
        &mut self,
        group: Group,
        edges: &[Edge],
        wanted: impl Iterator<Item = StateId>,
        after: impl Fn(&S, prefix::Step<'_>) -> Result<S, StateId> + Sync,
    ) -> Option<()> {
        let mut missing: Vec<StateId> =
            wanted.filter(|id| *id < DIVERGED && !self.rows.contains_key(&(group, *id))).collect();
        missing.sort_unstable();
        missing.dedup();
        for chunk in missing.chunks(TRANSITIONS_AT_ONCE.div_ceil(edges.len())) {
            let follow = |id: &StateId| -> Vec<(u32, Result<StateId, S>)> {
                let outcomes = (0..).zip(edges).filter_map(|(position, edge)| {
                    let next: Result<S, StateId> =
                        after(&self.states[*id as usize], edge.step.as_prefix_step());
                    match (0..group.closes)
                        .fold(next, |state, _| after(&state?, prefix::Step::Close))
                    {
                        Ok(state) => Some((
                            position,
                            self.states.get_index_of(&state).map(|id| id as StateId).ok_or(state),
                        )),
                        Err(halt) => (halt != FAILED).then_some((position, Ok(halt))),
                    }
                });
                outcomes.collect()
            };
            let outcomes: Vec<_> = chunk.par_iter().map(follow).collect();
            for (id, row) in chunk.iter().zip(outcomes) {
                let intern = |(position, next): (u32, Result<StateId, S>)| {
                    (position, next.unwrap_or_else(|new| self.states.insert_full(new).0 as StateId))
                };
                let row: Row = row.into_iter().map(intern).collect();
                self.transitions += row.len();
                self.rows.insert((group, *id), row);
            }
            if self.states.len() > MAX_STATES || self.transitions > MAX_TRANSITIONS {
                return None;
            }
        }
        Some(())
    }

    /// A halted state has no row: it stays as it is on every edge.
    fn row(&self, group: Group, id: StateId) -> (&[(u32, StateId)], StateId) {
        self.rows.get(&(group, id)).map_or((&[], id), |row| (row, FAILED))
    }
}

type Classes = FxHashMap<(StateId, StateId), Class>;

struct Search<'a> {
    space: &'a Space,
    rules: Rules,
    typings: Half<Typing>,
    memories: Half<Running>,
    waiting: FxHashMap<NodeId, Classes>,
}

impl Space {
    /// Tallies the space without visiting its programs, telling `progress` how far it has got.
    pub fn model_check(
        &self,
        rules: Rules,
        progress: &dyn Fn(usize, usize),
    ) -> Result<ModelCheck, SpaceError> {
        let start: Classes = Classes::from_iter([((0, 0), Class { count: 1, shortest: (0, 0) })]);
        let mut search: Search<'_> = Search {
            space: self,
            rules,
            typings: Half::new(Typing::start()),
            memories: Half::new(Running::start()),
            waiting: FxHashMap::from_iter([(self.automaton.start, start)]),
        };
        let nodes: Vec<NodeId> = self.automaton.in_order().collect();
        let mut finished: Vec<((StateId, StateId), Class)> = Vec::new();
        for (done, node) in nodes.iter().enumerate() {
            let Some(classes) = search.waiting.remove(node) else { continue };
            match self.automaton.node(*node).edges.is_empty() {
                true => finished.extend(classes),
                false => search.leave(*node, &classes).ok_or(SpaceError::TooManyStates)?,
            }
            progress(done + 1, nodes.len());
        }
        let tallies = finished.iter().map(|((typing, memory), class)| {
            Tally::of_many(class.count, *typing != FAILED, *memory == FAILED)
        });
        let followed: Tally = tallies.fold(Tally::default(), |sum, tally| sum + tally);
        let unsound = finished
            .iter()
            .filter(|((_, memory), _)| *memory == FAILED)
            .map(|(_, class)| class.shortest);
        let witness = unsound.min().and_then(|(_, index)| self.get(index));
        Ok(ModelCheck {
            tally: followed + Tally::of_many(self.size() - followed.size, false, true),
            witness,
        })
    }
}

impl Search<'_> {
    fn leave(&mut self, id: NodeId, classes: &Classes) -> Option<()> {
        let (automaton, functions, rules) =
            (&self.space.automaton, &self.space.functions[..], self.rules);
        let mut offset: Index = 0;
        for edges in automaton.node(id).edges.chunk_by(|left, right| {
            std::mem::discriminant(&left.step) == std::mem::discriminant(&right.step)
        }) {
            let closes: usize = automaton.past_forced_closes(edges[0].target).1;
            let group: Group = Group {
                kind: std::mem::discriminant(&edges[0].step),
                in_scope: automaton.node(id).in_scope,
                closes,
            };
            self.typings.fill(group, edges, classes.keys().map(|key| key.0), |typing, step| {
                typing.after(step, functions, rules).ok_or(FAILED)
            })?;
            self.memories.fill(group, edges, classes.keys().map(|key| key.1), |memory, step| {
                memory
                    .after(step, functions)
                    .map_err(|halt| if halt == Halt::Fault { FAILED } else { DIVERGED })
            })?;
            let targets: Vec<(NodeId, Index)> = edges
                .iter()
                .map(|edge| {
                    offset += automaton.node(edge.target).completions;
                    (
                        automaton.past_forced_closes(edge.target).0,
                        offset - automaton.node(edge.target).completions,
                    )
                })
                .collect();
            self.advance(group, &targets, classes)?;
        }
        Some(())
    }

    /// Moves every class along a group's edges, given each edge's target and its offset in indices.
    fn advance(
        &mut self,
        group: Group,
        targets: &[(NodeId, Index)],
        classes: &Classes,
    ) -> Option<()> {
        for (&(typing, memory), class) in classes {
            let (mut typings, otherwise_typing) = self.typings.row(group, typing);
            let (mut memories, otherwise_memory) = self.memories.row(group, memory);
            let mut position: u32 = 0;
            loop {
                // A run that never ends takes every edge; otherwise only the listed ones matter.
                let listed: Option<u32> = typings
                    .first()
                    .into_iter()
                    .chain(memories.first())
                    .map(|(position, _)| *position)
                    .min();
                position = if otherwise_memory == DIVERGED {
                    position
                } else {
                    listed.unwrap_or(u32::MAX)
                };
                let Some(&(target, offset)) = targets.get(position as usize) else { break };
                let next = (
                    take(&mut typings, position).unwrap_or(otherwise_typing),
                    take(&mut memories, position).unwrap_or(otherwise_memory),
                );
                let shortest: (u32, Index) =
                    (class.shortest.0 + 1 + group.closes as u32, class.shortest.1 + offset);
                match self.waiting.entry(target).or_default().entry(next) {
                    Entry::Vacant(entry) => {
                        _ = entry.insert(Class { count: class.count, shortest })
                    }
                    Entry::Occupied(mut entry) => {
                        let known: &mut Class = entry.get_mut();
                        *known = Class {
                            count: known.count + class.count,
                            shortest: known.shortest.min(shortest),
                        };
                    }
                }
                position += 1;
            }
            if self.waiting.get(&targets[0].0).is_some_and(|classes| classes.len() > MAX_PAIRS) {
                return None;
            }
        }
        (self.waiting.values().map(Classes::len).sum::<usize>() <= MAX_PAIRS).then_some(())
    }
}

/// Takes a row's first entry if it is for the edge at `position`.
fn take(row: &mut &[(u32, StateId)], position: u32) -> Option<StateId> {
    let ((_, next), rest) = row.split_first().filter(|((first, _), _)| *first == position)?;
    *row = rest;
    Some(*next)
}

impl Automaton {
    /// The node after those whose only edge ends a block, and how many those are.
    fn past_forced_closes(&self, id: NodeId) -> (NodeId, usize) {
        match &self.node(id).edges[..] {
            [Edge { step: Step::Close, target }] => {
                let (last, closes) = self.past_forced_closes(*target);
                (last, closes + 1)
            }
            _ => (id, 0),
        }
    }
}
