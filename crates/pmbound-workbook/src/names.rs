//! Names that a spreadsheet accepts for its sheets.

use std::collections::HashSet;

/// A sheet's name has at most this many UTF-16 code units.
const LONGEST: usize = 31;

/// The names that are taken, in lower case.
pub struct SheetNames(HashSet<String>);

impl Default for SheetNames {
    /// Excel keeps one name for itself.
    fn default() -> Self {
        Self(HashSet::from(["history".to_owned()]))
    }
}

impl SheetNames {
    /// Takes a valid name that is as near to the wished one as it can be.
    pub fn unused(&mut self, wished: &str) -> String {
        let valid = wished.replace(['[', ']', ':', '*', '?', '/', '\\', '\'', '"'], " ");
        let valid = Some(valid.trim()).filter(|name| !name.is_empty()).unwrap_or("Machine");
        let numbered = |number: usize| {
            let suffix = if number == 1 { String::new() } else { format!(" ({number})") };
            let mut used = suffix.len();
            let fits = |letter: &char| {
                used += letter.len_utf16();
                used <= LONGEST
            };
            valid.chars().take_while(fits).collect::<String>() + &suffix
        };
        let free = (1..).map(numbered).find(|name| self.0.insert(name.to_lowercase()));
        free.expect("only so many names are taken")
    }
}
