//! The methods by name, `auto` and `solve`, against enumeration and the checker.

mod certified;
mod linked;
mod methods;
mod shop;
mod solve;
mod wider;
