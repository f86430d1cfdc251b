//! What the guides of all classes are made from.

use std::sync::Arc;

use super::rents::Rents;
use crate::RunGraph;

/// A start-up inequality of one class, with its window in working time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub job: usize,
    pub window: (i64, i64),
}

pub(super) struct Model {
    pub graph: Arc<RunGraph>,
    /// The group of each of the graph's families, or nothing without start-up inequalities.
    pub groups: Vec<usize>,
    pub rents: Rents,
    /// The length of a cell.
    pub unit: i64,
    pub temperature: f64,
}

impl Model {
    pub fn jobs(&self) -> usize {
        self.graph.costs.len()
    }

    /// The prices of jobs and resources, which all classes share, and which begin a point.
    pub fn shared(&self) -> usize {
        self.jobs() + self.rents.count()
    }

    pub fn machines(&self, class: usize) -> f64 {
        self.graph.classes[class].machines.len() as f64
    }

    pub fn group(&self, family: Option<usize>) -> usize {
        self.groups
            .get(self.graph.families.partition_point(|&own| own < family))
            .copied()
            .unwrap_or(0)
    }

    pub fn rent_sums(&self, point: &[f64]) -> Vec<f64> {
        self.rents.sums(&point[self.jobs()..self.shared()])
    }

    /// The value of a point without the machines' paths.
    pub fn constant(&self, point: &[f64]) -> f64 {
        let rents =
            point[self.jobs()..self.shared()].chunks(self.rents.steps).zip(&self.rents.resources);
        let supply: f64 = rents.map(|(own, resource)| resource.1 * own.iter().sum::<f64>()).sum();
        point[..self.jobs()].iter().sum::<f64>() - supply
    }
}
