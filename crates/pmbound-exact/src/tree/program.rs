//! A graph as straight-line code that finds the cheapest paths under many sets of prices at once,
//! one in each lane of a vector. It only guides.
//!
//! Each instruction takes the least of a few earlier values. Runs that may be followed by the same
//! arcs share those instructions. Values count from the paths under the prices that the graph was
//! last priced with, which keeps them small enough for single precision.

use pmbound_dual::kernel;
use pmbound_model::Budget;

use super::{
    graph::{Graph, Prices, is_interrupted},
    network::{IDLE, Network, Spot},
};

/// The sets of prices in the widest vector.
pub(super) const LANES: usize = 16;
/// The values that one instruction looks at. Most runs that are left have no more successors.
const FAN: usize = 3;
/// The sets of successors among which one is sought that a larger set can build on.
const LOOK_BACK: usize = 12;
/// The instructions that are reordered together: those of a few dates.
const BLOCK: usize = 256;
/// The cost of a run that a lane does not allow.
pub(super) const BARRED: f32 = 1e30;

/// A value for each lane, on a cache line of its own if they fill one.
pub(super) trait Row: Copy + Send + Sync + AsRef<[f32]> + AsMut<[f32]> {
    const ZERO: Self;
    /// For each lane, which operand of an instruction was least.
    type Choices: Copy + Default + Send + Sync + AsRef<[u8]>;

    fn execute(
        code: &[Instruction],
        slots: &[Self],
        registers: &mut [Self],
        choices: &mut [Self::Choices],
    );
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Wide([f32; LANES]);

impl AsRef<[f32]> for Wide {
    fn as_ref(&self) -> &[f32] {
        &self.0
    }
}

impl AsMut<[f32]> for Wide {
    fn as_mut(&mut self) -> &mut [f32] {
        &mut self.0
    }
}

impl Row for Wide {
    const ZERO: Self = Self([0.0; LANES]);
    type Choices = [u8; LANES];

    fn execute(
        code: &[Instruction],
        slots: &[Self],
        registers: &mut [Self],
        choices: &mut [Self::Choices],
    ) {
        execute_wide(code, slots, registers, choices);
    }
}

impl Row for [f32; 1] {
    const ZERO: Self = [0.0];
    type Choices = [u8; 1];

    fn execute(
        code: &[Instruction],
        slots: &[Self],
        registers: &mut [Self],
        choices: &mut [Self::Choices],
    ) {
        execute(code, (slots, registers, choices), |row| *row, |row| row);
    }
}

kernel! {
    fn execute_wide(code: &[Instruction], slots: &[Wide], registers: &mut [Wide], choices: &mut [[u8; LANES]]) {
        execute(code, (slots, registers, choices), |row| row.0, Wide);
    }
}

#[inline(always)]
fn execute<R, const N: usize>(
    code: &[Instruction],
    (slots, registers, choices): (&[R], &mut [R], &mut [[u8; N]]),
    open: impl Fn(&R) -> [f32; N],
    close: impl Fn([f32; N]) -> R,
) {
    for (Instruction { from, extra, slot, to }, choice) in code.iter().zip(choices) {
        // Written out, as `array::map` may not be inlined, and is then not vectorized.
        let (a, b) = (open(&registers[from[0] as usize]), open(&registers[from[1] as usize]));
        let c = open(&registers[from[2] as usize]);
        let (own, mut least, mut chosen) = (open(&slots[*slot as usize]), [0.0; N], [0; N]);
        for lane in 0..N {
            let (a, b, c) = (a[lane] + extra[0], b[lane] + extra[1], c[lane] + extra[2]);
            let first = if b < a { b } else { a };
            least[lane] = own[lane] + if c < first { c } else { first };
            chosen[lane] = u8::from(b < a) | u8::from(c < first) << 1;
        }
        (registers[*to as usize], *choice) = (close(least), chosen);
    }
}

/// A value, and what it stands for under the graph's own prices, times their scale.
#[derive(Clone, Copy)]
struct Operand {
    value: u32,
    base: i64,
}

/// Puts the least of some registers, each with an extra cost, plus a slot into a register.
#[derive(Clone, Copy)]
pub(super) struct Instruction {
    from: [u32; FAN],
    extra: [f32; FAN],
    /// Slot 0 holds 0.
    slot: u32,
    to: u32,
}

/// An instruction as a path sees it. Its value has its number, from 1; the sink's is 0.
#[derive(Clone, Copy)]
struct Link {
    from: [u32; FAN],
    /// Its run, or [`IDLE`] if it has none, and the vertex at which that starts.
    job: u32,
    vertex: u32,
}

/// Where machines begin.
pub(super) struct Source {
    pub value: u32,
    pub register: u32,
    pub machines: f64,
}

pub(super) struct Program {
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
                let (index, tail) = entering[sets.order[turn].1];
                sets.list(turn, &operands[graph.range(vertex)], &mut program, &mut list);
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

/// For each arc into one vertex, the set of those that may follow it.
#[derive(Default)]
struct Successors {
    words: usize,
    bits: Vec<u64>,
    highest: Vec<u32>,
    /// The size of each set and its index, ascending; and in that order, its least value once made.
    order: Vec<(u32, usize)>,
    least: Vec<Option<Operand>>,
}

impl Successors {
    fn fill(
        &mut self,
        network: &Network,
        graph: &Graph,
        vertex: usize,
        entering: impl Iterator<Item = u32>,
    ) {
        let (leaving, spot) = (graph.from(vertex), graph.spot(vertex));
        self.words = leaving.len().div_ceil(64);
        self.bits.clear();
        self.order.clear();
        self.least.clear();
        self.highest.clear();
        self.highest.extend(leaving.iter().map(|then| network.highest_before(then.job, spot)));
        for (index, job) in entering.enumerate() {
            let rank = network.rank(job);
            for (arcs, highest) in leaving.chunks(64).zip(self.highest.chunks(64)) {
                let follows = arcs.iter().zip(highest).rev().map(|(then, &highest)| {
                    u64::from(rank <= highest && network.may_follow(job, then.job, spot))
                });
                self.bits.push(follows.fold(0, |word, bit| word << 1 | bit));
            }
            self.order.push((
                self.bits[index * self.words..].iter().map(|word| word.count_ones()).sum(),
                index,
            ));
            self.least.push(None);
        }
        self.order.sort_unstable();
    }

    fn set(&self, turn: usize) -> &[u64] {
        &self.bits[self.order[turn].1 * self.words..][..self.words]
    }

    /// Few values whose least is that of a set: a smaller set's least, and the arcs that it lacks.
    fn list(
        &mut self,
        turn: usize,
        arcs: &[Operand],
        program: &mut Program,
        list: &mut Vec<Operand>,
    ) {
        if arcs.is_empty() {
            return list.push(Operand { value: 0, base: 0 });
        }
        let size = self.order[turn].0 as usize;
        let is_within = |other: &usize| {
            self.set(*other).iter().zip(self.set(turn)).all(|(part, whole)| part & !whole == 0)
        };
        let made = (0..turn).rev().filter(|&other| self.least[other].is_some());
        let smaller = made.take(LOOK_BACK).find(is_within).filter(|_| size > FAN);
        list.extend(smaller.and_then(|other| self.least[other]));
        for (word, &bits) in self.set(turn).iter().enumerate() {
            let mut bits = bits & !smaller.map_or(0, |other| self.set(other)[word]);
            while bits != 0 {
                list.push(arcs[64 * word + bits.trailing_zeros() as usize]);
                bits &= bits - 1;
            }
        }
        if list.len() > FAN {
            // The run's own instruction has room for the rest.
            let least = program.least(list);
            list.push(least);
            self.least[turn] = Some(least);
        }
    }
}
