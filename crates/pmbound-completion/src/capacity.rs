//! The machines as one clock that counts work: W(t) = Σ max(0, t − ready time).

use pmbound_model::Instance;

/// From `time` on, `machines` are ready; `work` is W(`time`).
#[derive(Clone, Copy, Debug)]
struct Stage {
    time: i64,
    work: i128,
    machines: i128,
}

/// Converts between a time and the work that the machines can have done by then.
#[derive(Clone, Debug)]
pub(crate) struct Capacity(Vec<Stage>);

impl Capacity {
    pub(crate) fn new(instance: &Instance) -> Self {
        let mut ready = instance.machine_ready().to_vec();
        if ready.is_empty() {
            return Self(vec![Stage { time: 0, work: 0, machines: instance.machines() as i128 }]);
        }
        ready.sort_unstable();
        let mut stage = Stage { time: 0, work: 0, machines: 0 };
        let stages = ready.chunk_by(|a, b| a == b).map(|group| {
            stage.work += stage.machines * i128::from(group[0] - stage.time);
            stage.time = group[0];
            stage.machines += group.len() as i128;
            stage
        });
        Self(stages.collect())
    }

    /// W(`time`), for a time at which some machine is ready.
    pub(crate) fn work_by(&self, time: i64) -> i128 {
        let stage = self.0[self.0.partition_point(|stage| stage.time <= time) - 1];
        stage.work + stage.machines * i128::from(time - stage.time)
    }

    /// Where the unit of work that follows the first `work` units falls: its time, its machine's
    /// rank by ready time, and the number of machines that are ready then.
    pub(crate) fn slot(&self, work: i128) -> (i64, usize, usize) {
        let stage = self.0[self.0.partition_point(|stage| stage.work <= work) - 1];
        let whole = (work - stage.work) / stage.machines;
        let rank = work - stage.work - whole * stage.machines;
        (stage.time + whole as i64, rank as usize, stage.machines as usize)
    }

    /// The first integer time by which `work` can be done.
    pub(crate) fn time_for(&self, work: i128) -> i64 {
        let (time, rank, _) = self.slot(work);
        time + i64::from(rank > 0)
    }
}
