//! What one machine does over time, as pieces that each have a look.

use std::{collections::HashMap, mem};

use pmbound::{Calendar, Instance};
use pmbound_explain::{Explanation, Placed};

/// Each has its own height or pattern as well as its colour. Later ones are drawn on top.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    NotReady,
    Pause,
    Down,
    Setup,
    /// A job that waits through a pause.
    Held,
    Job,
    Late,
    Over,
    /// A band under a late job whose colour is its family's.
    LateBand,
}

impl Look {
    pub const ALL: [Self; 9] = [
        Self::NotReady,
        Self::Pause,
        Self::Down,
        Self::Setup,
        Self::Held,
        Self::Job,
        Self::Late,
        Self::Over,
        Self::LateBand,
    ];

    pub const fn class(self) -> &'static str {
        match self {
            Self::NotReady => "busy",
            Self::Pause => "pause",
            Self::Down => "down",
            Self::Setup => "setup",
            Self::Held => "held",
            Self::Job => "job",
            Self::Late => "late",
            Self::Over => "over",
            Self::LateBand => "band",
        }
    }

    /// Its height, where a job's is 1.
    pub const fn height(self) -> f64 {
        match self {
            Self::Pause | Self::Down => 1.25,
            Self::Setup => 0.6,
            Self::Held | Self::LateBand => 0.25,
            _ => 1.0,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Piece {
    pub look: Look,
    pub from: i64,
    pub to: i64,
}

/// The machine's stops, and the time before it is ready, within `first..last`.
pub fn stops(
    instance: &Instance,
    machine: usize,
    first: i64,
    last: i64,
) -> impl Iterator<Item = Piece> {
    let ready = Piece { look: Look::NotReady, from: first, to: instance.ready_time(machine) };
    let stops = instance.calendar(machine).stops_within(first, last).iter().map(|stop| Piece {
        look: if stop.pause { Look::Pause } else { Look::Down },
        from: stop.start,
        to: stop.end,
    });
    [ready].into_iter().filter(|ready| ready.to > ready.from).chain(stops)
}

/// The different calendars of the lanes, and for each lane the index of its own.
pub fn calendars<'a>(plan: &Explanation<'a>) -> (Vec<&'a Calendar>, Vec<usize>) {
    let (mut distinct, mut seen) = (Vec::new(), HashMap::new());
    let index = |&(machine, _): &(usize, _)| {
        // Machines that have the same stops share one calendar.
        let calendar = plan.problem.instance().calendar(machine);
        *seen.entry(std::ptr::from_ref(calendar)).or_insert_with(|| {
            distinct.push(calendar);
            distinct.len() - 1
        })
    };
    let of_lane = plan.lanes().iter().map(index).collect();
    (distinct, of_lane)
}

/// The stretches of a job's set-up. In working time, there is one between each two stops.
pub fn setup(instance: &Instance, job: &Placed) -> Vec<Piece> {
    let Some((mut from, end)) = job.setup_span(instance) else { return Vec::new() };
    let stops = instance.calendar(job.run.machine).stops_within(from, end).iter();
    let stops = stops.filter(|_| instance.rules().setups_in_working_time);
    let piece =
        |(to, resumed)| Piece { look: Look::Setup, from: mem::replace(&mut from, resumed), to };
    stops.map(|stop| (stop.start, stop.end)).chain([(end, end)]).map(piece).collect()
}

/// A job's stretches of work and its waits between them. The work after its due date is apart.
pub fn work(instance: &Instance, job: &Placed) -> Vec<Piece> {
    let run = &job.run;
    let due = job.due.filter(|&due| run.end > due);
    let (mut pieces, mut from) = (Vec::new(), run.start);
    let pauses = instance.calendar(run.machine).stops_within(run.start, run.end).iter();
    for (to, resumed) in pauses.map(|stop| (stop.start, stop.end)).chain([(run.end, run.end)]) {
        let split = due.map_or(to, |due| due.max(from).min(to));
        let look = if due.is_some() { Look::Late } else { Look::Job };
        let parts = [(look, from, split), (Look::Over, split, to), (Look::Held, to, resumed)];
        pieces.extend(
            parts.into_iter().filter(|part| part.2 > part.1).map(|(look, from, to)| Piece {
                look,
                from,
                to,
            }),
        );
        from = resumed;
    }
    pieces
}

/// Pieces too thin to see, as `columns` even slices of `first..last`. Each slice goes to the look,
/// or to idleness, that is furthest behind its share so far, so that each keeps its share.
pub fn thinned(pieces: &[Piece], first: i64, last: i64, columns: usize) -> Vec<Piece> {
    const IDLE: usize = Look::ALL.len();
    let width = (last - first) as f64 / columns as f64;
    let mut shares = vec![[0.0; IDLE + 1]; columns];
    for piece in pieces.iter().filter(|piece| piece.look != Look::Held) {
        let [from, to] =
            [piece.from, piece.to].map(|time| (time.clamp(first, last) - first) as f64 / width);
        for (column, share) in
            shares.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize)
        {
            share[piece.look as usize] += to.min(column as f64 + 1.0) - from.max(column as f64);
        }
    }
    let (mut owed, mut slices) = ([0.0; IDLE + 1], Vec::<Piece>::new());
    for (column, mut share) in shares.into_iter().enumerate() {
        share[IDLE] = (1.0 - share.iter().sum::<f64>()).max(0.0);
        // A set-up may lie in a stop, so the shares can pass 1.
        let total: f64 = share.iter().sum();
        owed.iter_mut().zip(share).for_each(|(owed, share)| *owed += share / total);
        let present = (0..=IDLE).filter(|&look| share[look] > 1e-9);
        let chosen = present.max_by(|&a, &b| owed[a].total_cmp(&owed[b])).unwrap_or(IDLE);
        owed[chosen] -= 1.0;
        let [from, to] =
            [column, column + 1].map(|edge| first + (edge as f64 * width).round() as i64);
        match (Look::ALL.get(chosen), slices.last_mut()) {
            (Some(&look), Some(open)) if (open.look, open.to) == (look, from) => open.to = to,
            (Some(&look), _) => slices.push(Piece { look, from, to }),
            (None, _) => {}
        }
    }
    slices
}
