//! The calendars of all machines, merged once and shared by the instances made from one another.

use std::collections::HashMap;

use crate::{Calendar, Downtime, Error, Stop};

/// The most stops in all calendars. Machines without stops of their own share one calendar.
pub const MAX_STOPS: usize = 10_000_000;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Calendars {
    /// The stops that every machine has. No job ends sooner on any machine than by this calendar.
    pub common: Calendar,
    /// The calendars that some machine has. No two are equal.
    pub distinct: Vec<Calendar>,
    /// Each machine's calendar, as an index into `distinct`.
    pub of_machine: Vec<usize>,
    /// Whether some merged stop blocks.
    pub block: bool,
    /// Whether some merged stop pauses.
    pub pause: bool,
}

impl Calendars {
    /// Sorts the common stops once, so that each further calendar takes a linear merge.
    pub fn new(downtime: &[Downtime], machines: usize) -> Result<Self, Error> {
        let (mut common, mut own) = (Vec::new(), vec![Vec::new(); machines]);
        for &Downtime { machine, stop } in downtime {
            machine.map_or(&mut common, |machine| &mut own[machine]).push(stop);
        }
        own.iter_mut().chain([&mut common]).for_each(|stops| stops.sort_unstable());
        let mut known: HashMap<&[Stop], Option<usize>> =
            own.iter().map(|stops| (&stops[..], None)).collect();
        if known.keys().map(|own| (common.len() + own.len()) as u64).sum::<u64>() > MAX_STOPS as u64
        {
            let message = format!("the machines have more than {MAX_STOPS} stops in all");
            return Err(Error::InvalidInstance(message));
        }
        let mut all = Self {
            common: Calendar::merging(&common, &[]),
            distinct: Vec::new(),
            of_machine: Vec::with_capacity(machines),
            block: false,
            pause: false,
        };
        let mut by_checksum = HashMap::new();
        for stops in &own {
            let slot = known.entry(stops).or_default();
            let index = *slot.get_or_insert_with(|| all.add(&common, stops, &mut by_checksum));
            all.of_machine.push(index);
        }
        Ok(all)
    }

    /// Returns the index of the calendar with these stops, which is added if it is new.
    fn add(
        &mut self,
        common: &[Stop],
        own: &[Stop],
        by_checksum: &mut HashMap<u64, Vec<usize>>,
    ) -> usize {
        let calendar = Calendar::merging(common, own);
        let mut sum = 0;
        for &Stop { start, end, pause } in calendar.stops() {
            sum = checksum(checksum(sum, start), 2 * end + i64::from(pause));
            (self.block, self.pause) = (self.block || !pause, self.pause || pause);
        }
        let candidates = by_checksum.entry(sum).or_default();
        if let Some(&index) = candidates.iter().find(|&&index| self.distinct[index] == calendar) {
            return index;
        }
        candidates.push(self.distinct.len());
        self.distinct.push(calendar);
        self.distinct.len() - 1
    }
}

/// Adds a number to a quick checksum, which only picks the lists that are worth comparing.
pub(crate) fn checksum(sum: u64, number: i64) -> u64 {
    /// An odd multiplier with well-mixed bits: 2⁶⁴ over the golden ratio.
    const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;
    (sum.rotate_left(23) ^ number as u64).wrapping_mul(MIXER)
}
