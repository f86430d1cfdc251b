//! The words of headers and cells: units of time, and what stands for no value.

use pmbound_model::Field;

use crate::{choices::TimeUnit, number::parse_count};

/// The letters and digits, in lower case.
pub fn squash(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words in lower case and without accents. They end at punctuation, before a capital that
/// follows a small letter, and between letters and digits.
pub fn words(header: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for c in header.chars().take(200) {
        if c.is_alphanumeric() {
            let starts = !last.is_alphanumeric()
                || last.is_lowercase() && c.is_uppercase()
                || last.is_numeric() != c.is_numeric();
            words.extend(starts.then(String::new));
            let open = words.len() - 1;
            words[open].extend(c.to_lowercase().filter(|c| c.is_alphanumeric()).map(unaccented));
        }
        last = c;
    }
    words
}

fn unaccented(letter: char) -> char {
    const ACCENTED: &str = "àáâãäåąăçćčďèéêëęěğìíîïıłñńňòóôõöøőřśšşșťțùúûüůűýźżž";
    const PLAIN: &[u8] = b"aaaaaaaacccdeeeeeegiiiiilnnnooooooorssssttuuuuuuyzzz";
    let position = || ACCENTED.chars().position(|accented| accented == letter);
    (!letter.is_ascii()).then(position).flatten().map_or(letter, |at| PLAIN[at].into())
}

/// Whether `word` is in `list`, whose entries stand between spaces.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

/// The unit that a word in lower case names. A lone `m` is not among them: it may be metres.
pub fn unit_named(word: &str) -> Option<TimeUnit> {
    const OTHER_NAMES: [(TimeUnit, &str); 6] = [
        (TimeUnit::Milliseconds, "msec msecs millis"),
        (TimeUnit::Seconds, "sek sekunde sekunden seconde secondes seg segundos secondi"),
        (TimeUnit::Minutes, "mn minuten minuto minutos minuti minuter minuty"),
        (TimeUnit::Hours, "std stunde stunden heure heures hora horas ore uur uren timmar godz"),
        (TimeUnit::Days, "tage tagen jour jours dia dias giorni dagen dagar dni"),
        (TimeUnit::Weeks, "wks woche wochen semaine semaines semanas settimane weken"),
    ];
    let other = || OTHER_NAMES.iter().find(|(_, names)| is_among(word, names)).map(|entry| entry.0);
    TimeUnit::from_lowercase(word).or_else(other)
}

/// The unit in a cell that holds nothing else, such as `[min]` or `in hours`.
pub fn unit_alone(cell: &str) -> Option<TimeUnit> {
    let words = words(cell.get(..cell.len().min(24))?);
    match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["m"] => Some(TimeUnit::Minutes),
        [word] | ["in", word] | [word, "s"] => unit_named(word),
        _ => None,
    }
}

/// The squashed header before the unit that ends it, and the unit. One letter must be a word of
/// its own, and `d` and `m` must be in brackets, where `due (d)` still means the symbol.
pub fn split_unit(header: &str) -> Option<(String, TimeUnit)> {
    let whole = squash(header);
    let word = squash(header.rsplit(|c: char| !c.is_alphanumeric()).find(|w| !w.is_empty())?);
    let bracketed = header.contains(['(', '[']);
    let joined = ["milliseconds", "seconds", "minutes", "hours", "days", "weeks", "mins", "min"];
    let unit = |name: &str| match name {
        "d" => (bracketed && !whole.starts_with("due")).then_some(TimeUnit::Days),
        "m" => bracketed.then_some(TimeUnit::Minutes),
        _ => unit_named(name),
    };
    let camel = words(header).pop().filter(|last| last.len() > 1).unwrap_or_default();
    let mut names = [word.as_str(), &camel].into_iter().chain(joined);
    let (stem, unit) = names.find_map(|name| whole.strip_suffix(name).zip(unit(name)))?;
    (!stem.is_empty()).then(|| (stem.strip_suffix("in").unwrap_or(stem).to_owned(), unit))
}

/// The unit in a header whose other words are unknown, so that the end of a word (`Termin`,
/// `Admin`) proves nothing.
pub fn unit_in(header: &str) -> Option<TimeUnit> {
    let words = words(header);
    let is_cut_word = |stem: &str| {
        let last = words.last().map_or("", String::as_str);
        last.trim_end_matches('s').ends_with("min")
            && unit_named(last).is_none()
            && !["time", "dauer", "zeit", "duration"].iter().any(|word| stem.ends_with(word))
    };
    let anywhere = || match words.concat().as_str() {
        // Slurm's fields.
        "elapsedraw" | "cputimeraw" => Some(TimeUnit::Seconds),
        "timelimitraw" => Some(TimeUnit::Minutes),
        // Plurals only: `min` may be a minimum, and `second` an ordinal.
        _ => words
            .iter()
            .filter(|w| w.len() > 2 && w.ends_with(['s', 'n']))
            .find_map(|word| unit_named(word).filter(|_| word != "min")),
    };
    split_unit(header)
        .filter(|(stem, _)| !is_cut_word(stem))
        .map(|(_, unit)| unit)
        .or_else(anywhere)
}

/// Whether a cell is empty, or holds what a program writes for no value.
#[inline]
pub fn is_null(cell: &str) -> bool {
    const NULLS: &str =
        "na n/a n.a. <na> nan nat null (null) none nil \\n - -- \u{2013} \u{2014} []";
    let could_be = cell.len() <= 6
        && !cell.starts_with(|c: char| c.is_ascii_alphanumeric() && !matches!(c, 'n' | 'N'));
    cell.is_empty() || could_be && NULLS.split(' ').any(|null| null.eq_ignore_ascii_case(cell))
}

/// Whether a cell says that the job lacks this field. Only dates may be lacking.
#[inline]
pub fn is_missing(cell: &str, field: Field) -> bool {
    let is_never = || {
        ["inf", "infinity", "never", "\u{221e}"].iter().any(|word| word.eq_ignore_ascii_case(cell))
    };
    match field {
        Field::Release | Field::FixedStart => is_null(cell),
        Field::Due | Field::Deadline => is_null(cell) || is_never(),
        _ => false,
    }
}

/// A cell that says yes or no.
pub fn flag(cell: &str) -> Option<bool> {
    let cell = cell.get(..cell.len().min(8))?.to_lowercase();
    let is_yes = is_among(
        &cell,
        "yes y true 1 1.0 x ok ja j wahr oui si s\u{ed} s\u{ec} sim tak vrai \u{434}\u{430} \u{662f} \u{2713} \u{2714}",
    );
    (is_yes || is_among(&cell, "no n false 0 0.0 nein falsch non n\u{e3}o nee nej nie faux \u{43d}\u{435}\u{442} \u{5426}")).then_some(is_yes)
}

/// A header's words, without the unit that ends it.
pub fn stem(header: &str) -> Vec<String> {
    let mut words = words(header);
    let is_unit = |word: &String| unit_named(word).is_some() || word == "m";
    if words.len() > 1 && unit_in(header).is_some() && words.last().is_some_and(is_unit) {
        words.pop();
        words.pop_if(|word| word == "in");
    }
    words
}

/// Whether a word says that a job pauses in a stop, or that it may not.
pub fn pause_word(text: &str) -> Option<bool> {
    let words = words(text);
    let negated = words.iter().any(|word| is_among(word, "non not no"));
    let has = |list| words.iter().any(|word| is_among(word, list));
    (has(PAUSES) || has(BLOCKS)).then(|| has(PAUSES) != negated)
}

pub const PAUSES: &str = "pause pauses pausing paused pausable resume resumes resumable interrupt interrupts interruptible \
    preemptive preemptible preempt wait waits unterbrechbar";

pub const BLOCKS: &str = "block blocks blocking blocked nonresumable nonpreemptive";

/// The signs that mark a number as money.
pub const CURRENCY_SIGNS: [char; 8] = ['$', '€', '£', '¥', '₹', '₽', '₩', '₺'];

/// A table's cells are typed by hand, so case, width, spacing and a full stop do not count, and `1.0` is `1`.
pub fn loose_key(name: &str) -> String {
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    let name: String = name.trim_end_matches('.').chars().map(narrow).collect();
    let words = || name.to_lowercase().split_whitespace().collect();
    parse_count(&name).map_or_else(words, |number| number.to_string())
}
