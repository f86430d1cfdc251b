//! The headers that name a rule beyond doubt.

use pmbound_problem::shop::{machine_key, machine_number};
use pmbound_values::{
    header::{DEADLINE, EARLINESS, FIXED_START, Role},
    number::all_digits,
    words::{is_among, stem, unit_named, words},
};

use crate::{guess::Known, lexicon};

const TIME_WORDS: &str = "time times duration processing proc process run runtime ptime p pt dauer zeit bearbeitungszeit";

/// The machine whose times a column holds, and whether its header says that they are times.
pub fn machine_of(header: &str, known: &Known) -> Option<(String, bool)> {
    if header.len() > 80
        || header.contains([',', ';', '|', '\t'])
        || !header.contains(char::is_alphabetic)
    {
        return None;
    }
    let all = stem(header);
    let is_time =
        |word: &&String| is_among(word, TIME_WORDS) || word.len() > 2 && unit_named(word).is_some();
    let lead = all.iter().take_while(is_time).count();
    let is_on = lead > 0 && all.get(lead).is_some_and(|word| is_among(word, "on auf"));
    let rest = &all[lead + usize::from(is_on)..];
    let rest = &rest[..rest.len() - rest.iter().rev().take_while(is_time).count()];
    let (label, is_timed) = (rest.join(" "), rest.len() < all.len());
    let is_named =
        |text: &str| known.machines.get(&machine_key(text)).filter(|_| !all_digits(text));
    if let Some(name) = is_named(header) {
        Some((name.clone(), false))
    } else if let Some(name) = is_named(&label) {
        Some((name.clone(), is_timed))
    } else if let Some(number) = machine_number(&label).filter(|_| is_timed || !all_digits(&label))
    {
        // `p1` and `time 1` say little alone.
        Some((format!("M{number}"), is_timed && !all_digits(&label)))
    } else if is_on && !rest.is_empty() {
        let written = header
            .split_once(" on ")
            .map(|(_, name)| name.split(['(', '[']).next().unwrap_or(name).trim());
        Some((written.filter(|name| words(name) == rest).map_or(label, String::from), false))
    } else {
        None
    }
}

/// The rule that a header names. [`Role::Frozen`] stands for a bare word such as `fixed`.
pub fn rule_of(header: &str, has_due: bool) -> Option<Role> {
    let words = stem(header);
    let any = |list| words.iter().any(|word| is_among(word, list));
    let only =
        |list| words.iter().all(|word| is_among(word, list) || is_among(word, "job order is"));
    let is_hard = any("hard strict firm drop harddeadline");
    if (lexicon::DEADLINE.fits(header) || is_hard && any("due"))
        && only(
            "hard strict firm final absolute drop dead line deadline deadlines harddeadline date time at by latest \
                 finish end completion complete must not after no later than due delivery",
        )
    {
        return (has_due || is_hard).then_some(DEADLINE);
    }
    let is_earliness =
        any("earliness earlinessweight ew") || any("early") && any("weight penalty cost");
    if is_earliness
        && only(
            "earliness earlinessweight ew early weight weights penalty cost rate factor per unit of w",
        )
    {
        return Some(EARLINESS);
    }
    if any("fixed frozen pinned locked fix fixiert fixedstart fixedmachine") {
        let is_start = any("start starts begin at fixedstart");
        let is_machine = any("machine maschine resource line on to fixedmachine");
        let role = match (is_start, is_machine) {
            (true, false) => FIXED_START,
            (false, true) => Role::FixedMachine,
            _ => Role::Frozen,
        };
        let is_plain = only(
            "fixed frozen pinned locked fix fixiert fixedstart fixedmachine start starts begin at time date \
                             machine maschine resource line on to id no number name",
        );
        return (is_plain && !(is_start && is_machine)).then_some(role);
    }
    let allows = any(
        "allowed eligible eligibility permitted capable compatible qualified possible suitable valid \
                      alternative alternatives options can runs only approved erlaubte zulassige mogliche \
                      allowedmachines eligiblemachines",
    ) || words.concat() == "requiredmachine";
    let is_plain = only(
        "allowed eligible eligibility permitted capable compatible qualified possible suitable valid \
                         alternative alternatives options can run runs only on approved required erlaubte zulassige mogliche \
                         allowedmachines eligiblemachines machine machines maschinen resource resources line lines work center \
                         centers centre centres list set id ids s",
    );
    let has_machines = lexicon::MACHINE.fits(header) || any("line lines");
    (allows && is_plain && has_machines).then_some(Role::Allowed)
}
