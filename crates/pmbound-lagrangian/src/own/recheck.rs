//! Works out a bound again from its prices, straight from the definition in §5.3 and §5.3.1.
//!
//! It shares no code with the solver, uses no floats, and skips no start.

use pmbound_model::{Error, JobPrices, div_ceil};

use super::table::CostTable;
use crate::Method;

/// Prices and scaled costs below this add up within 128 bits, over any path and all machines.
const MAX_AMOUNT: i128 = 1 << 100;

/// Returns the lower bound that `prices` prove for `table`, or `None` if they prove that no
/// schedule exists. It takes one pass over the table, and holds for any prices.
///
/// A schedule runs each job once, so its cost is the sum of the prices plus, for each machine,
/// the costs of its jobs net of their prices. No machine does better than the cheapest sequence of
/// any jobs from its ready time. Under [`Method::LimitedOccurrences`] that sequence may not run a
/// job twice in a row, which no schedule does either.
///
/// # Errors
/// Unless there is a price for each job and the method prices jobs, or if the prices are too large
/// to add up.
pub fn recheck(
    table: &CostTable,
    method: Method,
    prices: &JobPrices,
) -> Result<Option<i64>, Error> {
    let refuse = |message: &str| Err(Error::InvalidSetting(message.to_owned()));
    let (scale, prices) = (prices.scale(), prices.prices());
    let bans_repeats = match method {
        Method::Occurrences => false,
        Method::LimitedOccurrences => true,
        Method::MachineTime => return refuse("t-lag-mach has no job prices to recheck"),
    };
    if prices.len() != table.width() {
        return refuse(&format!("there are {} prices, but {} jobs", prices.len(), table.width()));
    } else if scale > MAX_AMOUNT >> 53
        || prices.iter().any(|p| !(-MAX_AMOUNT..MAX_AMOUNT).contains(p))
    {
        return refuse("the prices are too large to add up");
    }
    let dearest = |job| table.starts(job).filter_map(|start| table.cost(job, start)).max();
    let Some(most) = table.jobs().map(dearest).sum::<Option<i64>>() else { return Ok(None) };
    let windows = || table.jobs().filter_map(|job| Some((job, table.window(job)?)));
    let first = windows().map(|(_, window)| *window.start()).min().unwrap_or(0);
    let last =
        windows().map(|(job, window)| window.end() + table.processing(job)).max().unwrap_or(0);
    let at = |date: i64| (date.clamp(first, last) - first) as usize;

    // From each date: the two cheapest sequences that begin with different jobs, as (cost, job).
    let mut from = vec![[(0_i128, None::<usize>); 2]; at(last) + 1];
    for start in (first..last).rev() {
        let mut two = from[at(start + 1)];
        for job in table.jobs() {
            let Some(cost) = table.cost(job, start) else { continue };
            let [best, second] = from[at(start + table.processing(job))];
            let rest = if bans_repeats && best.1 == Some(job) { second } else { best };
            let offer = (scale * i128::from(cost) - prices[job] + rest.0, Some(job));
            let rival = &mut two[usize::from(two[0].1 != Some(job))];
            *rival = offer.min(*rival);
            two.sort_unstable();
        }
        from[at(start)] = two;
    }
    let paths = table.ready_times().iter().map(|&ready| from[at(ready)][0].0);
    let total = paths.fold(table.jobs().map(|job| prices[job]).sum(), i128::saturating_add);
    let bound = div_ceil(total.max(0), scale);
    Ok((bound <= most.into()).then_some(bound as i64))
}
