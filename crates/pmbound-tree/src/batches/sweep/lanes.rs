//! Arithmetic on a block of cells, in floats or integers, written so that it compiles to vectors.

use std::{
    hint::{black_box, select_unpredictable},
    ops::{Add, Mul, Sub},
};

use crate::{
    batches::layout::Layout,
    network::timeline::{WIDTH, block},
    prices::NONE,
};

pub(in crate::batches) trait Number:
    Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// The cost of a run that does not fit.
    const BARRED: Self;

    fn of(integer: i64) -> Self;
}

impl Number for f32 {
    const BARRED: Self = 1e30;

    fn of(integer: i64) -> Self {
        integer as Self
    }
}

impl Number for i64 {
    const BARRED: Self = NONE;

    fn of(integer: i64) -> Self {
        integer
    }
}

pub(super) type Lanes<T> = [T; WIDTH];

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Register<T>(pub Lanes<T>);

/// The cells of a block.
pub(super) struct Cells {
    pub first: usize,
    pub cells: Lanes<i32>,
    /// The longest job that can start in each.
    pub rooms: Lanes<i32>,
    /// Whether it belongs to this block, and not to the next.
    is_own: Lanes<i32>,
}

impl Cells {
    #[inline(always)]
    pub fn new(layout: &Layout, first: usize) -> Self {
        // Knowing the offsets, the compiler would treat some lanes on their own.
        let offsets: Lanes<i32> = black_box(std::array::from_fn(|lane| lane as i32));
        let limits = *block(&layout.timeline.limits, first);
        let (mut cells, mut rooms, mut is_own) = (offsets, offsets, offsets);
        for lane in 0..WIDTH {
            cells[lane] = first as i32 + offsets[lane];
            rooms[lane] = limits[lane] - cells[lane];
            is_own[lane] = offsets[lane] - layout.stride as i32;
        }
        Self { first, cells, rooms, is_own }
    }

    /// The values of `new` from a cell on, and before it those of `old`.
    #[inline(always)]
    pub fn from<T: Number>(&self, cell: usize, new: &Lanes<T>, old: &Lanes<T>) -> Lanes<T> {
        let (mut both, new) = (*old, *new);
        for lane in 0..WIDTH {
            both[lane] =
                select_unpredictable(self.cells[lane] >= cell as i32, new[lane], both[lane]);
        }
        both
    }

    /// Writes the lanes that belong to the block.
    #[inline(always)]
    pub fn store<T: Number>(&self, table: &mut [T], at: usize, lanes: &Lanes<T>) {
        let own: &mut Lanes<T> =
            table[at..].first_chunk_mut().expect("the tables are padded by a block");
        let mut both = *own;
        for lane in 0..WIDTH {
            both[lane] = select_unpredictable(self.is_own[lane] < 0, lanes[lane], both[lane]);
        }
        *own = both;
    }
}

/// The least of the blocks that begin at these offsets, and of 0.
#[inline(always)]
pub(super) fn least_at<T: Number>(table: &[T], offsets: &[u32]) -> Lanes<T> {
    let (pairs, odd) = offsets.as_chunks::<2>();
    let (mut even_paths, mut odd_paths) = ([T::default(); WIDTH], [T::default(); WIDTH]);
    for &[first, second] in pairs {
        even_paths = lesser(&even_paths, block(table, first as usize));
        odd_paths = lesser(&odd_paths, block(table, second as usize));
    }
    for &last in odd {
        even_paths = lesser(&even_paths, block(table, last as usize));
    }
    lesser(&even_paths, &odd_paths)
}

#[inline(always)]
pub(super) fn least<T: Number>(a: T, b: T) -> T {
    select_unpredictable(a < b, a, b)
}

#[inline(always)]
pub(super) fn lesser<T: Number>(a: &Lanes<T>, b: &Lanes<T>) -> Lanes<T> {
    let (mut both, b) = (*a, *b);
    for lane in 0..WIDTH {
        both[lane] = least(both[lane], b[lane]);
    }
    both
}
