//! The explanations against enumeration, the model's own checker, and cases worked out by hand.

mod delays;
mod words;
