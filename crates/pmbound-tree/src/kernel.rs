//! Runs a [program](super::program) under one set of prices, or under one in each lane of a vector.

use pmbound_dual::kernel;

/// The sets of prices in the widest vector.
pub(crate) const LANES: usize = 16;
/// The values that one instruction looks at. Most runs that are left have no more successors.
pub(crate) const FAN: usize = 3;
/// The cost of a run that a lane does not allow.
pub(crate) const BARRED: f32 = 1e30;

/// Puts the least of some registers, each with an extra cost, plus a slot into a register.
#[derive(Clone, Copy)]
pub(crate) struct Instruction {
    pub from: [u32; FAN],
    pub extra: [f32; FAN],
    /// Slot 0 holds 0.
    pub slot: u32,
    pub to: u32,
}

/// A value for each lane, on a cache line of its own if they fill one.
pub(crate) trait Row: Copy + Send + Sync + AsRef<[f32]> + AsMut<[f32]> {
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
pub(crate) struct Wide([f32; LANES]);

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
