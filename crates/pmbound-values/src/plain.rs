//! Text that is safe to show, and counts in words.

/// Text from a file, without the characters that steer a terminal, turn the direction of the text
/// after them, or are forbidden in XML.
pub fn plain_text(text: &str) -> String {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(steers, " ")
}

/// `1 job`, `2 jobs`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
