//! A graph as straight-line code that finds the cheapest paths under many sets of prices at once,
//! one in each lane of a vector. It only guides.
//!
//! Each instruction takes the least of a few earlier values. Runs that may be followed by the same
//! arcs share those instructions. Values count from the paths under the prices that the graph was
//! last priced with, which keeps them small enough for single precision.

use pmbound_model::Budget;

use crate::{
    graph::{Graph, is_interrupted},
    kernel::{FAN, Instruction, Row},
    network::{IDLE, Network, Spot},
    prices::Prices,
    successors::{Operand, Successors},
};

/// The instructions that are reordered together: those of a few dates.
const BLOCK: usize = 256;

/// An instruction as a path sees it. Its value has its number, from 1; the sink's is 0.
#[derive(Clone, Copy)]
struct Link {
    from: [u32; FAN],
    /// Its run, or [`IDLE`] if it has none, and the vertex at which that starts.
    job: u32,
    vertex: u32,
}

/// Where machines begin.
pub(crate) struct Source {
    pub value: u32,
    pub register: u32,
    pub machines: f64,
}

pub(crate) struct Program {
    instructions: Vec<Instruction>,
    links: Vec<Link>,
    pub registers: usize,
    /// For each slot from 1 on, its job and the lanes that do not allow its runs.
    pub slots: Vec<(u32, u16)>,
    pub sources: Vec<Source>,
    scale: f32,
}

impl Program {
    /// For a graph that was just pruned. `barred` gives the lanes that do not allow a run. `None`
    /// if interrupted.
    pub fn new(
        network: &Network,
        graph: &Graph,
        prices: &Prices,
        barred: impl Fn(u32, Spot) -> u16,
        budget: &Budget,
    ) -> Option<Self> {
        let mut program = Self {
            instructions: Vec::new(),
            links: Vec::new(),
            registers: 1,
            slots: Vec::new(),
            sources: Vec::new(),
            scale: prices.scale as f32,
        };
        let mut slots_of = vec![Vec::new(); network.jobs()];
        // The arcs by head, each with its tail.
        let mut ends = vec![0_u32; graph.vertices() + 1];
        graph.arcs.iter().for_each(|arc| ends[arc.head as usize + 1] += 1);
        (1..ends.len()).for_each(|vertex| ends[vertex] += ends[vertex - 1]);
        let (mut entering, mut next) = (vec![(0, 0); graph.arcs.len()], ends.clone());
        for tail in 0..graph.vertices() {
            for index in graph.range(tail) {
                let place = &mut next[graph.arcs[index].head as usize];
                entering[*place as usize] = (index as u32, tail as u32);
                *place += 1;
            }
        }

        let mut operands = vec![Operand { value: 0, base: 0 }; graph.arcs.len()];
        let (mut sets, mut list) = (Successors::default(), Vec::new());
        for vertex in (graph.machines.len()..graph.vertices()).rev() {
            if is_interrupted(vertex, budget) {
                return None;
            }
            let entering = &entering[ends[vertex] as usize..ends[vertex + 1] as usize];
            let jobs = entering.iter().map(|&(index, _)| graph.arcs[index as usize].job);
            sets.fill(network, graph, vertex, jobs);
            for turn in 0..entering.len() {
                let (index, tail) = entering[sets.entering(turn)];
                sets.list(
                    turn,
                    &operands[graph.range(vertex)],
                    |list| program.least(list),
                    &mut list,
                );
                let arc = graph.arcs[index as usize];
                let value = if arc.job >= IDLE {
                    program.least(&mut list).value
                } else {
                    let (key, known) = (
                        barred(arc.job, graph.spot(tail as usize)),
                        &mut slots_of[arc.job as usize],
                    );
                    let slot = known
                        .iter()
                        .copied()
                        .find(|&slot: &u32| program.slots[slot as usize - 1].1 == key);
                    let slot = slot.unwrap_or_else(|| {
                        program.slots.push((arc.job, key));
                        known.push(program.slots.len() as u32);
                        program.slots.len() as u32
                    });
                    program.push(&mut list, slot, tail).value
                };
                operands[index as usize] = Operand { value, base: arc.onwards };
            }
        }
        for (source, &machines) in graph.machines.iter().enumerate() {
            let value = program.least(&mut operands[graph.range(source)].to_vec()).value;
            program.sources.push(Source { value, register: 0, machines: machines as f64 });
        }
        program.reorder();
        program.allocate();
        Some(program)
    }

    /// Sorts each block of instructions by the length of the chain that leads to them in it, so
    /// that the processor seldom waits for the value before.
    fn reorder(&mut self) {
        let (mut depths, mut order) = (vec![0_u16; self.len()], Vec::from_iter(0..self.len()));
        for block in order.chunks_mut(BLOCK) {
            let first = block[0];
            for &index in &*block {
                let within =
                    self.links[index].from.into_iter().filter(|&value| value as usize > first);
                depths[index] =
                    within.map(|value| depths[value as usize - 1] + 1).max().unwrap_or(0);
            }
            block.sort_by_key(|&index| depths[index]);
        }
        let mut moved = vec![0; self.len() + 1];
        order.iter().zip(1..).for_each(|(&index, value)| moved[index + 1] = value);
        let from = |index: usize| self.links[index].from.map(|value| moved[value as usize]);
        self.instructions = order
            .iter()
            .map(|&index| Instruction { from: from(index), ..self.instructions[index] })
            .collect();
        self.links =
            order.iter().map(|&index| Link { from: from(index), ..self.links[index] }).collect();
        self.sources.iter_mut().for_each(|source| source.value = moved[source.value as usize]);
    }

    /// Gives each value a register that is free from its making to its last use. Few are needed,
    /// so they stay in the cache.
    fn allocate(&mut self) {
        const UNSET: u32 = u32::MAX;
        let (mut registers, mut free) = (vec![UNSET; self.len() + 1], Vec::new());
        registers[0] = 0;
        let mut claim = |register: &mut u32, free: &mut Vec<u32>| {
            if *register == UNSET {
                *register = free.pop().unwrap_or(self.registers as u32);
                self.registers = self.registers.max(*register as usize + 1);
            }
            *register
        };
        for source in &mut self.sources {
            source.register = claim(&mut registers[source.value as usize], &mut free);
        }
        for (index, instruction) in self.instructions.iter_mut().enumerate().rev() {
            instruction.to = claim(&mut registers[index + 1], &mut free);
            free.push(instruction.to);
            instruction.from =
                instruction.from.map(|value| claim(&mut registers[value as usize], &mut free));
        }
    }

    /// The least of a list, which it takes.
    fn least(&mut self, list: &mut Vec<Operand>) -> Operand {
        if list.len() == 1 { list.remove(0) } else { self.push(list, 0, 0) }
    }

    fn push(&mut self, list: &mut Vec<Operand>, slot: u32, vertex: u32) -> Operand {
        loop {
            let last = &list[list.len().saturating_sub(FAN)..];
            let base =
                last.iter().map(|operand| operand.base).min().expect("a pruned arc leads on");
            let operand = |link: usize| last[link.min(last.len() - 1)];
            let is_done = last.len() == list.len();
            let (from, slot) =
                (std::array::from_fn(|link| operand(link).value), if is_done { slot } else { 0 });
            let extra = std::array::from_fn(|link| (operand(link).base - base) as f32 / self.scale);
            self.instructions.push(Instruction { from, extra, slot, to: 0 });
            let job = slot.checked_sub(1).map_or(IDLE, |slot| self.slots[slot as usize].0);
            self.links.push(Link { from, job, vertex });
            list.truncate(list.len() - last.len());
            let result = Operand { value: self.instructions.len() as u32, base };
            if is_done {
                return result;
            }
            list.push(result);
        }
    }

    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    pub fn execute<R: Row>(&self, slots: &[R], registers: &mut [R], choices: &mut [R::Choices]) {
        R::execute(&self.instructions, slots, registers, choices);
    }

    /// The next value on a lane's cheapest path, and the job and vertex of the run that leads to it.
    #[inline(always)]
    pub fn follow<R: Row>(
        &self,
        value: u32,
        choices: &[R::Choices],
        lane: usize,
    ) -> (u32, Option<(u32, u32)>) {
        let Link { from, job, vertex } = self.links[value as usize - 1];
        let choice = usize::from(choices[value as usize - 1].as_ref()[lane]);
        (from[choice.min(FAN - 1)], (job < IDLE).then_some((job, vertex)))
    }
}
