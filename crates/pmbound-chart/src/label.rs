//! Names in little room.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// With room for fewer letters than this, a name that does not fit is left out.
const LEAST_ROOM: usize = 5;

/// The name in the room of this many letters, unless too little of it would be left. Order numbers
/// differ at their ends, so a name that ends in a digit keeps its end.
pub fn shorten(name: &str, room: usize) -> Option<String> {
    if name.width() <= room {
        return Some(name.to_owned());
    } else if room < LEAST_ROOM {
        return None;
    }
    let mut used = 0;
    let fits = |letter: &char| {
        used += letter.width().unwrap_or(0);
        used < room
    };
    Some(if name.ends_with(|last: char| last.is_ascii_digit()) {
        let end: Vec<_> = name.chars().rev().take_while(fits).chain(['…']).collect();
        end.into_iter().rev().collect()
    } else {
        name.chars().take_while(fits).chain(['…']).collect()
    })
}
